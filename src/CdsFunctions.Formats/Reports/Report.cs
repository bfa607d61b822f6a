namespace CdsFunctions.Formats.Reports;

/// <summary>Senders, participants and members each see only their own rows.</summary>
public enum Readers
{
    Operator,
    Senders,
    Participants,
    Members,
    Everyone,
}

/// <summary>
/// A report. The routes, the outboxes, <c>cds replay</c> and the reference all come from this one declaration.
/// </summary>
/// <param name="FinalAfter">
/// The step after which a date's rows no longer change. Null if they grow until midnight.
/// </param>
/// <param name="Readers">Who has rows in it, besides the operator.</param>
public abstract record Report(string Code, string Title, string? FinalAfter, Readers Readers)
{
    /// <summary>It can have millions of rows, so it is streamed on request and not put in outboxes.</summary>
    public bool IsTradeLevel { get; init; }

    /// <summary>Its rows are complete after that step, but their figures follow what happens later.</summary>
    public bool KeepsChanging { get; init; }

    /// <summary>An earlier step, after which the rows so far also go out.</summary>
    public string? FirstAfter { get; init; }

    /// <summary>The kind of file whose answer includes its own rows of this report.</summary>
    public string? AnswersKind { get; init; }

    public IReadOnlyList<Subtotal> Subtotals { get; init; } = [];

    public abstract IReadOnlyList<string> Columns { get; }

    /// <summary>The viewer's own rows. The operator sees them all.</summary>
    public abstract Sheet For(ReportSource books, DateOnly date, PartyId viewer);

    public abstract Sheet For(ReportSource books, Answer answer);

    /// <summary>The sheet of each party that has rows, made in one reading.</summary>
    public abstract IEnumerable<(PartyId Party, Sheet Sheet)> ForEach(
        ReportSource books,
        DateOnly date,
        IReadOnlySet<PartyId> parties
    );
}

/// <param name="Audience">The parties that may see a row, besides the operator. Null if everyone may.</param>
internal sealed record Report<T>(
    string Code,
    string Title,
    string? FinalAfter,
    Readers Readers,
    Func<ReportSource, DateOnly, IEnumerable<T>> Rows,
    Func<ReportSource, T, PartyId[]>? Audience,
    Layout<T> Layout
) : Report(Code, Title, FinalAfter, Readers)
{
    public Func<ReportSource, Answer, IEnumerable<T>> RowsOfAnswer { get; init; } = (_, _) => [];

    public override IReadOnlyList<string> Columns => Layout.Names;

    public IEnumerable<T> RowsFor(ReportSource books, DateOnly date, PartyId viewer) =>
        Rows(books with { Viewer = viewer }, date)
            .Where(row => viewer.IsHouse || Audience is null || Audience(books, row).Contains(viewer));

    public override Sheet For(ReportSource books, DateOnly date, PartyId viewer) =>
        Layout.Show(RowsFor(books, date, viewer)) with
        {
            Subtotals = Subtotals,
        };

    public override Sheet For(ReportSource books, Answer answer) => Layout.Show(RowsOfAnswer(books, answer));

    public override IEnumerable<(PartyId Party, Sheet Sheet)> ForEach(
        ReportSource books,
        DateOnly date,
        IReadOnlySet<PartyId> parties
    ) =>
        Rows(books, date)
            .SelectMany(
                row => Audience?.Invoke(books, row).Union([PartyId.House]).Where(parties.Contains) ?? parties,
                (row, party) => (row, party)
            )
            .GroupBy(seen => seen.party, seen => seen.row, (party, rows) => (party, Layout.Show(rows)));
}
