using CdsFunctions.Domain.Derivatives.Gcm;
using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Prices;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Derivatives.Settlement;
using CdsFunctions.Domain.Derivatives.Trades;
using CdsFunctions.Domain.Optimisation;

namespace CdsFunctions.Domain.Derivatives;

/// <summary>The derivatives clearing house. Each part belongs to the folder of its type.</summary>
[MemoryPackable]
public sealed partial record DerivativesBook(
    Charter Charter,
    Listing Listing,
    SettlementPrices Prices,
    Blotter Trades,
    OpenInterest Positions,
    Declarations Gcm,
    Journal<MarginRequirement> Margins,
    DailySettlement Settlement
) : IBook
{
    public static readonly DerivativesBook Empty = new(
        Charter.Default,
        Listing.Empty,
        SettlementPrices.Empty,
        Blotter.Empty,
        OpenInterest.Empty,
        Declarations.Empty,
        Journal.Empty<MarginRequirement>(),
        DailySettlement.Empty
    );

    /// <summary>Declarations and position changes belong to today until the calculation.</summary>
    public DateOnly BusinessDate(Moment at) => Charter.Calendar.BusinessDate(at, Charter.Get(Settings.GcmCalculation));

    public Stamp StampOf(Envelope envelope) => new(BusinessDate(envelope.At), envelope.At, envelope.Sequence);

    public IBook WithCharter(Charter charter) => this with { Charter = charter };

    public Roles RolesOf(PartyId party) =>
        Charter.RolesOf(party) | (Listing.Members.Contains(party) ? Roles.Member : Roles.None);

    public IBook AfterInstruction(Envelope envelope) => this;

    public StepResult Run(string step, Stamp stamp, ISolver solver) =>
        step switch
        {
            StepNames.CalculateGcm => EveningCalculation.Run(this, stamp),
            _ => throw new ArgumentException($"The derivatives book has no step {step}.", nameof(step)),
        };

    public void ProveBalanceSince(IBook earlier) => Positions.ProveBalanceSince(((DerivativesBook)earlier).Positions);
}
