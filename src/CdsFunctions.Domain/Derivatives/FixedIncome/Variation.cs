using CdsFunctions.Domain.Derivatives.Margin.Settlement;

namespace CdsFunctions.Domain.Derivatives.FixedIncome;

public sealed record CorraRate(DateOnly Date, decimal Rate);

/// <summary>One account's variation margin on one night. Each figure is to the account.</summary>
/// <param name="Previous">The mark that has been paid so far.</param>
[MemoryPackable]
public sealed partial record VariationLine(
    AccountId Account,
    Money OnPrice,
    Money OnRate,
    Money OnFails,
    Money Previous
)
{
    [MemoryPackIgnore]
    public Money Mark => OnPrice + OnRate + OnFails;
}

/// <summary>
/// Each night pays the change in an account's mark, in cash. A trade settles at its own price, so all that was paid on
/// it then comes back.
/// </summary>
/// <param name="Paid">Each account's mark as last paid.</param>
[MemoryPackable]
public sealed partial record Variation(
    Table<DateOnly, decimal> Corra,
    Table<AccountId, Money> Paid,
    Journal<VariationLine> Lines,
    Journal<PassedCoupon> Coupons
)
{
    public static readonly Variation Empty = new(
        new(),
        new(),
        Journal.Empty<VariationLine>(),
        Journal.Empty<PassedCoupon>()
    );

    public static RuleResult<DerivativesBook> LoadCorra(DerivativesBook book, Instruction<CorraRate> file)
    {
        var (validation, corra) = (file.Validate(_ => null), book.FixedIncome.Variation.Corra.Edit());
        validation.Accepted.ForEach(row => corra.Set(row.Date, row.Rate));
        return validation.ToResult(With(book, book.FixedIncome.Variation with { Corra = corra.ToTable() }));
    }

    internal static StepOutcome<DerivativesBook> Settle(DerivativesBook book, PostingContext context)
    {
        var (valuer, variation) = (new FixedIncomeValuer(book, context.Date), book.FixedIncome.Variation);
        var (lines, coupons) = (variation.LinesOf(valuer), valuer.CouponsDue().ToList());
        var paid = variation.Paid.Edit();
        lines.ForEach(line => paid.SetUnless(line.Mark.IsZero, line.Account, line.Mark));
        var items = lines
            .Select(line => new CashItem(
                line.Account.Member,
                CashKind.Variation,
                line.Mark - line.Previous,
                Account: line.Account
            ))
            .Concat(
                coupons.GroupBy(
                    coupon => coupon.Account,
                    (account, own) =>
                        new CashItem(
                            account.Member,
                            CashKind.Coupon,
                            Money.Sum(own.Select(coupon => coupon.Amount), Currency.CAD),
                            Account: account
                        )
                )
            );
        return new(
            With(
                book with
                {
                    Settlement = book.Settlement.With(context, items),
                },
                new(
                    variation.Corra,
                    paid.ToTable(),
                    variation.Lines.Append(context, lines),
                    variation.Coupons.Append(context, coupons)
                )
            ),
            "",
            valuer.Corra is null && book.FixedIncome.Open.Values().Any(deal => deal.IsRepo)
                ? ["No CORRA has been loaded, so repos were not marked on their rates."]
                : []
        );
    }

    internal static DerivativesBook With(DerivativesBook book, Variation variation) =>
        book with
        {
            FixedIncome = book.FixedIncome with { Variation = variation },
        };

    internal List<VariationLine> LinesOf(FixedIncomeValuer valuer)
    {
        var lines = Paid.Rows()
            .ToDictionary(row => row.Key, row => new VariationLine(row.Key, default, default, default, row.Value));
        foreach (var mark in valuer.Marks())
        {
            var line = lines.GetValueOrDefault(mark.Account) ?? new(mark.Account, default, default, default, default);
            lines[mark.Account] = mark.Contract is null
                ? line with
                {
                    OnFails = line.OnFails + mark.OnPrice,
                }
                : line with
                {
                    OnPrice = line.OnPrice + mark.OnPrice,
                    OnRate = line.OnRate + mark.OnRate,
                };
        }

        return [.. lines.Values.OrderBy(line => line.Account)];
    }
}
