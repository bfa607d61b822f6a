using CdsFunctions.Domain.Derivatives.Declarations;
using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Gcm;

internal static class Mismatches
{
    private const int MostNamed = 5;

    public static IEnumerable<ForecastRow> In(DerivativesBook book, PartyId member, Declaration? file, DateOnly today)
    {
        var margining = Margining.Projected(book, today);
        var firm = book
            .Listing.AccountsOf(member)
            .Where(account => account.Pool == Pool.Firm)
            .OrderBy(account => account.Parent is not null)
            .Select(account => account.Id)
            .ToList();
        return Reconciliation
            .Compare(book, member, file)
            .Select(row => new ForecastRow(
                row,
                row.NetsAgree
                    ? null
                    : new(
                        Cost(book, margining, [new(row.Key, row.Balance)]).Single(),
                        Agreeing(row),
                        Transfer(book, firm, row)
                    )
            ));
    }

    /// <summary>Warns each member with an omnibus account that still has a mismatch, or no file.</summary>
    public static StepOutcome<DerivativesBook> Warn(DerivativesBook book, PostingContext context)
    {
        var margining = Margining.Projected(book, context.Date);
        var (window, deadline) = (
            book.SharedData.Get(DerivativesSettings.WindowCloses),
            book.SharedData.Get(DerivativesSettings.GcmCalculation)
        );
        List<MemberNotice> warnings = [];
        foreach (
            var member in book
                .Listing.Accounts.Values()
                .Where(account => account.Type == AccountType.Omnibus)
                .Select(account => account.Id.Member)
                .Distinct()
        )
        {
            var tonight = Reconciliation.Tonight(book, member, context.Date);
            if (tonight is { Source: DeclarationSource.Today, Balances: [] })
            {
                continue;
            }

            var file = tonight.Source switch
            {
                DeclarationSource.Today => "Your declaration does not match the book.",
                DeclarationSource.Previous =>
                    "You have sent no declaration today, so the previous business day's will be used.",
                _ =>
                    "You have sent no declaration, so all that your omnibus accounts hold will go to the balance account.",
            };
            var cures = WhatIf
                .MismatchesIn(book, member, context.Date)
                .OrderByDescending(row => row.Mismatch!.Cost.Amount)
                .Take(MostNamed)
                .Select(row =>
                    $" {row.Comparison.Key.Series} in {row.Comparison.Key.Account.Name}: {row.Mismatch!.Cure(row.Comparison)}"
                );
            var cost = tonight.Balances is []
                ? ""
                : $" The balance account would hold {Wording.Count(tonight.Balances.Length, "position")}, "
                    + $"for a margin of {string.Join(" and ", Cost(book, margining, tonight.Balances))}.";
            warnings.Add(
                new(
                    member,
                    NoticeKind.GcmWarning,
                    $"{file}{cost}{string.Concat(cures)} Change the book before {window.Iso()}, or declare before {deadline.Iso()}."
                )
            );
        }

        return new(book.Notify(context, warnings), $"Warned {Wording.Count(warnings.Count, "member")}.");
    }

    /// <summary>One amount for each currency that the balances are in.</summary>
    private static IEnumerable<Money> Cost(DerivativesBook book, Margining margining, Undeclared[] balances)
    {
        var margins = margining
            .Of(RiskAccounts.OfBalances(balances))
            .SelectMany(account => account.Requirements())
            .ToLookup(row => row.Margin.Currency, row => row.Margin);
        return balances
            .Select(row => book.Listing.ProductOf(row.Key.Series).Currency)
            .Distinct()
            .Order()
            .Select(currency => Money.Sum(margins[currency], currency));
    }

    /// <summary>
    /// First takes back what is declared beyond the book, and then adds to the side that falls short.
    /// </summary>
    private static Contracts Agreeing(Comparison row)
    {
        var (lacking, size) = Difference(row);
        var beyond = Math.Clamp(-row.Balance.On(lacking.Opposite()), 0, size);
        return row.Declared + Contracts.Of(lacking, size).Close(beyond);
    }

    /// <summary>Moves what the book has over out to the firm, or else brings in what it lacks.</summary>
    private static PositionChange? Transfer(DerivativesBook book, List<AccountId> firm, Comparison row)
    {
        var (over, size) = Difference(row);
        var outward = firm.Take(row.Book.On(over) >= size ? 1 : 0)
            .Select(account => new PositionChange(row.Key, ChangeAction.Transfer, size, over, account));
        var inward = firm.Select(account => row.Key with { Account = account })
            .Where(key => book.Positions.Open.Find(key).Contracts.On(over.Opposite()) >= size)
            .Select(key => new PositionChange(key, ChangeAction.Transfer, size, over.Opposite(), row.Key.Account));
        return outward.Concat(inward).FirstOrDefault();
    }

    /// <summary>The side on which the book's net is beyond the declared net, and by how much.</summary>
    private static (Side Side, long Size) Difference(Comparison row) =>
        (row.Balance.Net > 0 ? Side.Long : Side.Short, Math.Abs(row.Balance.Net));
}
