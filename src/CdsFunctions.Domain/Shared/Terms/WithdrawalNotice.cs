namespace CdsFunctions.Domain.Shared.Terms;

public sealed record WithdrawalNotice(PartyId Participant, bool Cancels);
