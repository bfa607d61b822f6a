using CdsFunctions.Domain.Derivatives.Margin.Settlement;

namespace CdsFunctions.Domain.Derivatives.FixedIncome;

/// <summary>
/// One day's Canadian Overnight Repo Rate Average (CORRA), the benchmark against which repo rates are marked.
/// </summary>
/// <param name="Rate">The annual rate as a fraction. 0.0275 means 2.75%.</param>
public sealed record CorraRate(DateOnly Date, decimal Rate);

/// <summary>
/// One account's variation margin on one night. Each figure is in CAD, and is positive if it is in the account's
/// favour. The account is paid <see cref="Mark"/> less <see cref="Previous"/>.
/// </summary>
/// <param name="OnPrice">The marks on the prices of the bonds in open trades.</param>
/// <param name="OnRate">The marks on the rates of repos.</param>
/// <param name="OnFails">The marks on obligations that have failed to settle.</param>
/// <param name="Previous">
/// The account's previous mark, which is the net variation margin that it has been paid so far.
/// </param>
[MemoryPackable]
public sealed partial record VariationLine(
    AccountId Account,
    Money OnPrice,
    Money OnRate,
    Money OnFails,
    Money Previous
)
{
    /// <summary>The account's total mark, which is the current value of its open trades and fails.</summary>
    [MemoryPackIgnore]
    public Money Mark => OnPrice + OnRate + OnFails;
}

/// <summary>
/// Variation margin on fixed income: a nightly payment of the change in the value, or mark, of each account's open
/// trades. A trade settles at its own agreed price, so its mark then returns to zero and all the variation margin paid
/// on it is paid back. Paying in cash, and not in securities, is this house's own rule.
/// </summary>
/// <example>
/// An account's mark is 5,000.00 on Monday and 3,000.00 on Tuesday, and its trade settles on Wednesday. The account
/// receives 5,000.00, then pays 2,000.00, and then pays 3,000.00.
/// </example>
/// <param name="Corra">The benchmark repo rate, CORRA, by date.</param>
/// <param name="Paid">Each account's mark as of the last payment.</param>
/// <param name="Coupons">The coupons that have been passed on for repos and fails.</param>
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

    /// <summary>Applies a <c>corra</c> file. A rate replaces any earlier rate for the same date.</summary>
    public static RuleResult<DerivativesBook> LoadCorra(DerivativesBook book, Instruction<CorraRate> file)
    {
        var (validation, corra) = (file.Validate(_ => null), book.FixedIncome.Variation.Corra.Edit());
        validation.Accepted.ForEach(row => corra.Set(row.Date, row.Rate));
        return validation.ToResult(With(book, book.FixedIncome.Variation with { Corra = corra.ToTable() }));
    }

    /// <summary>
    /// Adds each account's variation margin and passed coupons to the daily settlement, as part of the evening
    /// calculation. Alerts the operator if repos are open and no CORRA has been loaded.
    /// </summary>
    internal static StepOutcome<DerivativesBook> Settle(DerivativesBook book, PostingContext context)
    {
        var (valuer, variation) = (new FixedIncomeValuer(book, context.Date), book.FixedIncome.Variation);
        var (lines, coupons) = (variation.LinesOf(valuer), valuer.CouponsDue().ToList());
        var paid = variation.Paid.Edit();
        lines.ForEach(line => paid.SetOrRemove(line.Mark.IsZero, line.Account, line.Mark));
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

    /// <summary>
    /// Returns a line for each account that has a mark now or had one at the last payment, in order of account.
    /// </summary>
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
