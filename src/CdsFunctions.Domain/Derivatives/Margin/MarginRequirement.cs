using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Margin;

/// <summary>A risk account's margin in one currency, with the sums over its products that lead to it.</summary>
[MemoryPackable]
public sealed partial record MarginRequirement(
    RiskAccount RiskAccount,
    Pool Pool,
    decimal ScanningRisk,
    decimal SpreadCharge,
    decimal Credit,
    decimal MinimumTopUp,
    decimal NetOptionValue,
    Money Margin
);
