using CdsFunctions.Domain.Derivatives.ClearingFund;
using CdsFunctions.Domain.Securities.Limits.Rings;
using CdsFunctions.Domain.Securities.RiskFunds;
using CdsFunctions.Domain.Securities.RiskFunds.Rings;
using CdsFunctions.Domain.Shared.Statistics;
using CdsFunctions.Domain.Shared.Terms;
using CdsFunctions.Formats.Files;
using static CdsFunctions.Formats.Kinds.CommonColumns;

namespace CdsFunctions.Formats.Kinds;

/// <summary>The funds, the pools and the credit rings.</summary>
internal static class RiskKinds
{
    private static readonly Field<Rating?> LongTerm = Fields
        .Text.Where(
            text => Rating.Read(text) is not null,
            "is not a long-term rating",
            "Write it as the agency does, such as AA-, Aa3 or AA (low)."
        )
        .As(Rating.Read, rating => $"{rating}") with
    {
        Form = "rating",
    };

    private static readonly Field<ShortTermRating> ShortTerm = Field.OneOf(
        ("R-1 high", ShortTermRating.R1High),
        ("R-1 middle", ShortTermRating.R1Middle),
        ("R-1 low", ShortTermRating.R1Low),
        ("R-2 high", ShortTermRating.R2High),
        ("R-2 middle", ShortTermRating.R2Middle),
        ("R-2 low", ShortTermRating.R2Low),
        ("lower", ShortTermRating.Lower)
    );

    public static readonly FileKind[] All =
    [
        FileKindFactory.Of<StressMove>(
            new("stress-scenarios", "Moves in price. What a scenario leaves out does not move."),
            StressScenarioLoading.Load,
            columns =>
            {
                var scenario = columns.Required("scenario", Fields.Text);
                var product = columns.Optional("product", Fields.Product.OrNull(), "Either this or an isin");
                var isin = columns.Optional(
                    "isin",
                    Fields.Isin.OrNull(),
                    "It moves CNS positions, and derivatives on it"
                );
                var move = columns.Required("move", Numbers.Move, "-0.12 is a fall of 12%");
                return row =>
                {
                    var read = new StressMove(row.Get(scenario), row.Get(product), row.Get(isin), row.Get(move));
                    row.RefuseIf(
                        read is { Product: null, Isin: null },
                        Refused.MissingValue,
                        product,
                        "There is no product and no isin.",
                        "Give one of them."
                    );
                    row.RefuseIf(
                        read is { Product: not null, Isin: not null },
                        Refused.BadValue,
                        isin,
                        "There is both a product and an isin.",
                        "Give each its own row."
                    );
                    return read;
                };
            }
        ),
        FileKindFactory.Of<ContributionRow>(
            new(
                "contributions",
                "A participant's collateral in the CNS funds and the pools.",
                Roles.Participant,
                RowByRow: true
            ),
            Contributions.Apply,
            columns =>
            {
                var ledger = columns.Required("ledger", Fields.Ledger);
                var fund = columns.Required("fund", Field.Among<Fund>());
                var sign = columns.Required("action", Field.OneOf(("pledge", 1), ("release", -1)));
                var isin = columns.Optional("isin", Fields.Isin.OrNull(), "Else cash, in CAD");
                var quantity = columns.Required("quantity", Numbers.PositiveAmount, "Cash, shares or face");
                return row =>
                {
                    var read = new ContributionRow(
                        row.Get(ledger),
                        row.Get(fund),
                        row.Get(isin),
                        row.Get(sign) * row.Get(quantity)
                    );
                    row.RefuseIf(
                        read.Isin is not null
                            && (read.Quantity % 1 != 0 || Math.Abs(read.Quantity) > Numbers.MaxQuantity),
                        Refused.BadQuantity,
                        quantity,
                        "A security moves in whole units, up to a trillion."
                    );
                    return read;
                };
            }
        ),
        FileKindFactory.Of<RingTerms>(
            new("credit-rings", "The caps and ratings of participants that have a category."),
            CreditRings.SetTerms,
            TermsIn
        ),
        FileKindFactory.Of<FamilyLimit>(
            new("family-limits", "Sector limits that a family shares among its companies."),
            CreditRings.SetFamilyLimits,
            columns =>
            {
                var group = columns.Required("group", Fields.Name, "As in `participants`");
                var sector = columns.Required("sector", Fields.Name);
                var limit = columns.Required("limit", Numbers.Amount, "In CAD, after haircuts");
                return row => new(row.Get(group), row.Get(sector), row.Get(limit));
            }
        ),
        FileKindFactory.Of<CapRequest>(
            new("cap-requests", "Changes to a settlement agent's cap.", Roles.Participant, RowByRow: true),
            CapRequests.Apply,
            columns =>
            {
                var participant = columns.Required("participant", Fields.Party, "The agent whose cap it is");
                var action = columns.Required("action", Field.Among<CapAction>());
                var amount = columns.Optional(
                    "amount",
                    Numbers.Amount.OrNull(),
                    "The cap to elect or to reduce to, or the increase"
                );
                var usd = columns.Optional("amount_usd", Numbers.Amount, "The part of an elected cap that is in USD");
                var date = columns.Optional(
                    "date",
                    Fields.Date.OrNull(),
                    "The day of an increase. Else the next business day"
                );
                return row =>
                {
                    var (asked, size) = (row.Get(action), row.Get(amount));
                    var read = new CapRequest(row.Get(participant), asked, size ?? 0, row.Get(usd), row.Get(date));
                    row.RefuseIf(
                        size is null && asked is not (CapAction.Consent or CapAction.Restore),
                        Refused.MissingValue,
                        amount,
                        "There is no amount."
                    );
                    return read;
                };
            }
        ),
        FileKindFactory.Of<WithdrawalNotice>(
            new("member-withdrawals", "Notice that a member is leaving.", Roles.Member),
            ClearingFundWithdrawal.Take,
            columns =>
            {
                var member = columns.Required("member", Fields.Party);
                var cancels = columns.Optional("action", Cancels);
                return row => new(row.Get(member), row.Get(cancels));
            }
        ),
    ];

    private static Func<Row, RingTerms> TermsIn(Columns columns)
    {
        var participant = columns.Required("participant", Fields.Party);
        var cap = columns.Required("cap", Numbers.Amount, "In CAD, with the part that is in USD included");
        var capUsd = columns.Optional("cap_usd", Numbers.Amount, "In USD");
        var joined = columns.Optional("joined", Fields.Date.OrNull(), "Else as before, or today");
        Column<Rating?>[] ratings =
        [
            columns.Optional("sp", LongTerm, "The lowest of the three counts"),
            columns.Optional("moodys", LongTerm),
            columns.Optional("dbrs", LongTerm),
        ];
        var shortTerm = columns.Optional("short_term", ShortTerm.OrNull(), "For a lender or a federation");
        var agrees = columns.Optional("ring_agrees", Fields.Flag, "To its keeping a cap in spite of its rating");
        var pools = columns.Optional(
            "pools",
            Field.Among<ReceiverPools>(),
            "Those to which a receiver contributes",
            ReceiverPools.Both
        );
        var exposure = columns.Optional(
            "exposure",
            Numbers.Amount,
            "A lender's average maximum exposure, until a quarter has measured it"
        );
        var share = columns.Optional(
            "family_share",
            Numbers.Factor.OrNull(),
            "Its weight in its family's initial ACV and sector limits"
        );
        return row =>
            new(
                row.Get(participant),
                row.Get(joined),
                row.Get(cap),
                row.Get(capUsd),
                ratings.Select(row.Get).MaxBy(rating => rating?.Notches),
                row.Get(shortTerm),
                row.Get(agrees),
                row.Get(pools),
                row.Get(exposure),
                row.Get(share)
            );
    }
}
