namespace CdsFunctions.Domain.Shared.Terms;

/// <summary>
/// A firm's notice that it is leaving: a participant's notice to withdraw from continuous net settlement, or a member's
/// notice to withdraw from the derivatives clearing house.
/// </summary>
/// <param name="Participant">The participant or member that is leaving.</param>
/// <param name="Cancels">True if the row cancels the firm's earlier notice.</param>
public sealed record WithdrawalNotice(PartyId Participant, bool Cancels);
