using CdsFunctions.Domain.Securities.Positions.Trades;
using MemoryPack;

namespace CdsFunctions.Storage.Inbound;

/// <summary>A file of trades as one host read it for another. The book refers to the very same pages of rows.</summary>
/// <param name="Batches">Null when the file as a whole is unreadable.</param>
/// <param name="RefusalCount">It includes those that were too many to list.</param>
/// <param name="Digest">The SHA-256 of the archived content.</param>
[MemoryPackable]
public sealed partial record ParsedTrades(
    TradeBatch[]? Batches,
    int Rows,
    Refusal[] Refusals,
    int RefusalCount,
    string Digest
);
