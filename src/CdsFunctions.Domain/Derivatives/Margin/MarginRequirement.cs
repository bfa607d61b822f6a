using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Margin;

/// <summary>
/// The margin that one risk account requires in one currency. Margin is the collateral that a member must keep to cover
/// the loss that its positions could cause if it defaulted. The other figures are the parts of the margin, summed over
/// the account's products, and <see cref="ProductMargin"/> explains each of them.
/// </summary>
/// <param name="Margin">The requirement, which is never negative.</param>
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
