using CdsFunctions.App.Applying;
using CdsFunctions.Domain.Core.Optimisation;
using CdsFunctions.Domain.Securities.Netting;
using CdsFunctions.Formats.Files;

namespace CdsFunctions.Tests.Rigs;

/// <summary>The real rulebook, with deliberate faults added.</summary>
internal sealed class FaultyRules : Rulebook
{
    public override (IBook Book, SubmissionResult Outcome) Apply(
        FileKind kind,
        IBook book,
        Envelope envelope,
        ParsedFile parsed
    )
    {
        var (changed, outcome) = base.Apply(kind, book, envelope, parsed);
        return envelope.File switch
        {
            "throws.csv" => throw new InvalidOperationException("A fault in the rules."),
            "unbalanced.csv" => (WithMoneyFromNowhere((SecuritiesBook)changed), outcome),
            _ => (changed, outcome),
        };
    }

    public override StepResult Run(IBook book, string step, PostingContext context, ISolver solver, Netter? netter) =>
        step == StepNames.Novate
        && ((SecuritiesBook)book).Prices.Latest(Isin.Of(Rail), Currency.CAD, context.Date)?.Value == 666
            ? throw new InvalidOperationException("That price is too much for the rules.")
            : base.Run(book, step, context, solver, netter);

    private static SecuritiesBook WithMoneyFromNowhere(SecuritiesBook book) =>
        book with
        {
            Funds = book.Funds with
            {
                Balances = book.Funds.Balances.With(new(LedgerId.Of("A1"), Currency.CAD), new(0.01m, 0)),
            },
        };
}
