namespace CdsFunctions.Tests.Core;

/// <summary>A party acts only for itself, even where another party's code or account is close to its own.</summary>
public sealed class OwnershipTests
{
    [Theory]
    [InlineData("A", "A", true)]
    [InlineData("HOUSE", "A", true)]
    [InlineData("A", "HOUSE", false)]
    [InlineData("A", "B", false)]
    [InlineData("A", "AB", false)]
    [InlineData("AB", "A", false)]
    [InlineData("HOUSE1", "A", false)]
    public void Only_the_operator_acts_for_a_party_with_another_code(string party, string owner, bool acts) =>
        Assert.Equal(acts, new PartyId(party).ActsFor(new(owner)));

    [Theory]
    [InlineData("B,FIRM")]
    [InlineData("HOUSE,OFFSETS")]
    public void A_member_cannot_give_notice_on_another_members_account_or_on_the_houses(string account) =>
        Assert.Equal(
            ["2 member WRONG_MEMBER"],
            new Desk().Errors("A", "exercises", Csv("member,account,series,quantity", $"{account},CALL,1"))
        );

    [Fact]
    public void A_lender_cannot_confirm_a_line_of_credit_for_its_borrower()
    {
        const string Header = "action,lender,borrower,currency,amount";
        var desk = new Desk().Accept("C", "credit-lines", Csv(Header, "grant,C1,A1,CAD,700"));

        Assert.Equal(["2 borrower WRONG_LEDGER"], desk.Errors("C", "credit-lines", Csv(Header, "confirm,C1,A1,CAD,")));
    }
}
