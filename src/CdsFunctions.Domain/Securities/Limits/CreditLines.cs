using CdsFunctions.Domain.Securities.Ledgers.Funds;
using CdsFunctions.Domain.Securities.Limits.Rings;

namespace CdsFunctions.Domain.Securities.Limits;

/// <summary>A borrower's lines sort by lender, which is the order in which they are drawn.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct LineKey(LedgerId Borrower, Currency Currency, LedgerId Lender) : IComparable<LineKey>
{
    public int CompareTo(LineKey other) =>
        (Borrower, Currency, Lender).CompareTo((other.Borrower, other.Currency, other.Lender));
}

/// <param name="Confirmed">The part that the borrower has confirmed, and may draw.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct CreditLine(decimal Granted, decimal Confirmed, decimal Drawn);

public enum LineActivity : byte
{
    Grant = 0,
    Confirm = 1,
    Draw = 2,
    Repay = 3,
}

/// <summary>
/// An instruction from a lender or a borrower, or what happened to a line. <paramref name="Amount"/> is for a grant, a
/// draw or a repayment.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct LineEvent(LineKey Key, LineActivity Activity, decimal Amount);

/// <summary>A debit beyond the cap draws on confirmed lines, and whatever lowers the debit repays them.</summary>
[MemoryPackable]
public sealed partial record CreditLines(Table<LineKey, CreditLine> Lines, Journal<LineEvent> Events)
{
    public static readonly CreditLines Empty = new(new(), Journal.Empty<LineEvent>());

    public static RuleResult<SecuritiesBook> Apply(SecuritiesBook book, Instruction<LineEvent> file)
    {
        var lines = book.Credit.Lines.Edit();
        var validation = file.Validate(row =>
            row.Activity == LineActivity.Grant
                ? Grant(book, file.Sender, lines, row)
                : Confirm(book, file.Sender, lines, row.Key)
        );
        var credit = new CreditLines(
            lines.ToTable(),
            book.Credit.Events.Append(book.ContextOf(file.Envelope), validation.Accepted)
        );
        return validation.ToResult(book with { Credit = credit, Recheck = book.Recheck.LimitsEased() });
    }

    public static decimal CapOf(SecuritiesBook book, FundsKey key) =>
        book.Rings.LimitsOf(book.Register.Ledgers[key.Ledger]) is var limits && key.Currency == Currency.CAD
            ? limits.CapCad
            : limits.CapUsd;

    public decimal ConfirmedFor(FundsKey key) =>
        Lines
            .From(new(key.Ledger, key.Currency, default))
            .TakeWhile(row => row.Key.Borrower == key.Ledger && row.Key.Currency == key.Currency)
            .Sum(row => row.Value.Confirmed);

    /// <summary>Draws and repays, so that the lines cover each debit's excess over its cap.</summary>
    internal static SecuritiesBook Follow(SecuritiesBook book, PostingContext context)
    {
        var lines = book.Credit.Lines.Edit();
        List<LineEvent> events = [];
        foreach (
            var borrower in book.Credit.Lines.Rows().GroupBy(row => new FundsKey(row.Key.Borrower, row.Key.Currency))
        )
        {
            var excess = Math.Max(book.Funds.Balances.Find(borrower.Key).Debit - CapOf(book, borrower.Key), 0);
            foreach (var (key, line) in borrower)
            {
                var drawn = Math.Min(excess, line.Confirmed);
                excess -= drawn;
                if (drawn != line.Drawn)
                {
                    lines.Set(key, line with { Drawn = drawn });
                    events.Add(
                        new(
                            key,
                            drawn > line.Drawn ? LineActivity.Draw : LineActivity.Repay,
                            Math.Abs(drawn - line.Drawn)
                        )
                    );
                }
            }
        }

        return LenderExposure.Watch(
            book with
            {
                Credit = new(lines.ToTable(), book.Credit.Events.Append(context, events)),
            }
        );
    }

    /// <summary>
    /// A rise waits for the borrower's confirmation. A cut takes effect at once, but not below what is drawn.
    /// </summary>
    private static Refusal? Grant(
        SecuritiesBook book,
        PartyId sender,
        TableEditor<LineKey, CreditLine> lines,
        LineEvent grant
    )
    {
        var (key, line) = (grant.Key, lines.Find(grant.Key));
        var refusal = book.Register.NotOwn(sender, key.Lender, "lender")
            ?? book.Register.Unknown(key.Borrower, "borrower")
            ?? book.Register.NotActive(key.Lender, "lender")
            ?? (
                book.Register.OwnerOf(key.Lender) == book.Register.OwnerOf(key.Borrower)
                    ? Refused.WrongLedger.At(
                        "borrower",
                        "A participant cannot lend to itself.",
                        "Name another participant's ledger."
                    )
                    : null
            )
            ?? (
                grant.Amount < line.Drawn
                    ? Refused.InUse.At(
                        "amount",
                        $"{Money.Exactly(line.Drawn, key.Currency)} of the line is drawn.",
                        "Grant at least that until it is repaid."
                    )
                    : null
            );
        if (refusal is null)
        {
            lines.SetUnless(
                grant.Amount == 0,
                key,
                line with
                {
                    Granted = grant.Amount,
                    Confirmed = Math.Min(line.Confirmed, grant.Amount),
                }
            );
        }

        return refusal;
    }

    private static Refusal? Confirm(
        SecuritiesBook book,
        PartyId sender,
        TableEditor<LineKey, CreditLine> lines,
        LineKey key
    )
    {
        var line = lines.Find(key);
        var refusal = book.Register.NotOwn(sender, key.Borrower, "borrower")
            ?? (
                line.Granted == 0
                    ? Refused.UnknownLine.At(
                        "lender",
                        $"{key.Lender} has granted {key.Borrower} no line in {key.Currency}."
                    )
                    : null
            );
        if (refusal is null)
        {
            lines.Set(key, line with { Confirmed = line.Granted });
        }

        return refusal;
    }
}
