namespace CdsFunctions.Domain.Shared.Default;

/// <param name="Paid">What it has paid towards its debits, in each currency.</param>
public sealed record DefaultDeclaration(PartyId Party, Money[] Paid);
