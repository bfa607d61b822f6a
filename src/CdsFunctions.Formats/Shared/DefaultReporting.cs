using CdsFunctions.Domain.Shared.Default;
using CdsFunctions.Formats.Reports;

namespace CdsFunctions.Formats.Shared;

/// <summary>
/// Builds the statement of a default, for either book. The statement shows who bears each part of the loss, and under
/// which rule. A default drill produces the same rows.
/// </summary>
public static class DefaultReporting
{
    private static readonly Layout<(DefaultCase Case, LossLine Line)> Columns = new()
    {
        { "defaulter", row => row.Case.Party },
        { "stage", row => Cell.Word(row.Case.Stage) },
        { "deadline", row => row.Case.Stage == DefaultStage.Closed ? default(Cell) : row.Case.Deadline },
        {
            "service",
            row => row.Line.Amount == 0 && row.Line.Layer == Layer.Loss ? default : Cell.Word(row.Line.Service)
        },
        { "layer", row => Cell.Word(row.Line.Layer) },
        { "party", row => row.Line.Bearer },
        { "amount", row => Cell.Cad(row.Line.Amount) },
        { "awaited", row => Cell.Flag(row.Case.Unpaid.Contains(row.Line)) },
        { "note", row => row.Line.Note },
        { "rule", row => RuleOf(row.Line.Layer) },
    };

    public static Sheet Statement(IEnumerable<DefaultCase> cases) =>
        Columns.Show(Lines(cases)) with
        {
            Subtotals = [new("defaulter layer", "amount")],
        };

    internal static Report<(DefaultCase Case, LossLine Line)> Of(
        string code,
        string finalAfter,
        Readers readers,
        Func<ReportSource, DateOnly, DefaultRegister> register
    ) =>
        new(
            code,
            $"The statement of each {code.Split('-')[0]}'s default that is open, or has changed that day",
            finalAfter,
            readers,
            (books, date) =>
                Lines(
                    register(books, date)
                        .Cases.Values()
                        .Where(open =>
                            open.Declared <= date && (open.Stage != DefaultStage.Closed || open.Changed >= date)
                        )
                ),
            (_, row) =>
                row.Line.Bearer != row.Case.Party ? [row.Line.Bearer]
                : row.Line is { Service: Service.LineOfCredit, Layer: Layer.Loss, Note: { } lender }
                    ? [row.Case.Party, new(lender)]
                : [row.Case.Party, .. row.Case.Statement.Select(line => line.Bearer)],
            Columns
        )
        {
            Subtotals = [new("defaulter layer", "amount")],
        };

    /// <summary>
    /// Returns the lines of each default's statement. A default that has no loss yet still gets one line.
    /// </summary>
    private static IEnumerable<(DefaultCase, LossLine)> Lines(IEnumerable<DefaultCase> cases) =>
        cases.SelectMany(
            open => open.Statement.OrderBy(line => line.Layer).DefaultIfEmpty(new(default, Layer.Loss, open.Party, 0)),
            (open, line) => (open, line)
        );

    private static string RuleOf(Layer layer) =>
        layer switch
        {
            Layer.Loss => "What the defaulter owes",
            Layer.SetOff => "Its credits are set against its debits in the same currency",
            Layer.PartialPayment => "Then its partial payments are",
            Layer.CloseOutGain => "A close-out gain meets its unpaid marks",
            Layer.SpecialCollateral => "Special collateral serves its purpose, and then lenders and pools",
            Layer.ParticipantFund => "Its participant fund meets unpaid marks and the close-out loss",
            Layer.DefaultFund => "Then its default fund contribution does",
            Layer.PoolContribution => "Its pool contribution meets its cap, and then its lines",
            Layer.SettlementAccounts => "Its general and collateral accounts meet its cap and its lines",
            Layer.Excess => "What is left of its own reduces its other losses",
            Layer.Margin => "The defaulter's margin comes first",
            Layer.ClearingFundDeposit => "Then its own deposit",
            Layer.HouseCapital => "Then the house's capital, up to its limit",
            Layer.SurvivorsCollateral => "What remains falls on the survivors' collateral for that service, pro rata",
            Layer.Call => "The rest is called from the survivors, pro rata",
            Layer.Uncovered => "No survivor can bear more, so it stays with the house",
            Layer.Recovery => "A recovery repays the survivors pro rata, and then the house",
            _ => "Left over when all has been met",
        };
}
