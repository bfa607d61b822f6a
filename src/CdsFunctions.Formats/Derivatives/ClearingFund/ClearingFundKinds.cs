using CdsFunctions.Domain.Derivatives.ClearingFund;
using CdsFunctions.Domain.Shared.Terms;
using CdsFunctions.Formats.Files;
using static CdsFunctions.Formats.Shared.CommonColumns;

namespace CdsFunctions.Formats.Derivatives.ClearingFund;

/// <summary>
/// The file kind with which a member gives notice that it is leaving the house and its clearing fund.
/// </summary>
internal static class ClearingFundKinds
{
    public static readonly FileKind MemberWithdrawalsFile = FileKindFactory.Of<WithdrawalNotice>(
        new("member-withdrawals", "Notice that a member is leaving the house.", Roles.Member),
        ClearingFundWithdrawal.Take,
        columns =>
        {
            var member = columns.Required("member", Fields.Party);
            var cancels = columns.Optional("action", Cancels);
            return row => new(row.Get(member), row.Get(cancels));
        }
    );
}
