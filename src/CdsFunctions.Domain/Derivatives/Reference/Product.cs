namespace CdsFunctions.Domain.Derivatives.Reference;

/// <summary>What SPAN calls a combined commodity.</summary>
/// <param name="Standard">For a mini, the product of which it is a fraction.</param>
[MemoryPackable]
public sealed partial record Product(
    ProductId Id,
    Currency Currency,
    decimal Multiplier,
    decimal MarginInterval,
    decimal SpreadCharge,
    decimal VolatilityRange = 0,
    decimal ShortOptionMinimum = 0,
    ProductId? Standard = null
);

/// <summary>A credit for holding two related products in opposite directions.</summary>
/// <param name="Deltas">How many deltas of the product one spread takes.</param>
/// <param name="Rate">The share of each side's price risk that is forgiven.</param>
[MemoryPackable]
public sealed partial record ProductCredit(
    int Priority,
    ProductId Product,
    decimal Deltas,
    ProductId Other,
    decimal OtherDeltas,
    decimal Rate
);
