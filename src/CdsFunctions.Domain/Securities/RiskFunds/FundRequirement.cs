using CdsFunctions.Domain.Shared.Statistics;

namespace CdsFunctions.Domain.Securities.RiskFunds;

/// <summary>One participant's requirement on one day, in CAD, with all that it comes from.</summary>
/// <param name="RecentVars">Today's last.</param>
/// <param name="RecentMarks">Likewise, the unpaid marks.</param>
/// <param name="CapLevel">How many of the CCP cap's three thresholds it is over.</param>
[MemoryPackable]
public sealed partial record FundRequirement(
    PartyId Participant,
    Money Diversified,
    Money Undiversified,
    decimal[] RecentVars,
    decimal[] RecentMarks,
    Money Surcharge,
    int CapLevel,
    Page<PositionRisk[]> Positions
)
{
    [MemoryPackIgnore]
    public Money Var => Money.Cad(RecentVars[^1]);

    [MemoryPackIgnore]
    public Money MeanVar => Money.NearestHalfUp(RecentVars.Average(), Currency.CAD);

    [MemoryPackIgnore]
    public Money PositionComponent => Money.Cad(Math.Max(Var.Amount, MeanVar.Amount));

    [MemoryPackIgnore]
    public Money MarkComponent => Money.Cad(RecentMarks.Max());

    [MemoryPackIgnore]
    public Money Requirement =>
        Money.Estimate(double.Hypot((double)PositionComponent.Amount, (double)MarkComponent.Amount));
}
