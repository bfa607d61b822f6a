using CdsFunctions.Formats.Csv;

namespace CdsFunctions.Formats.Files;

/// <summary>
/// Declares kinds of file: a heading, the rule that applies it, and its columns with how they make a row.
/// </summary>
internal static class FileKindFactory
{
    public delegate RuleResult<TState> Rule<TState, TRow>(TState state, Instruction<TRow> file);

    /// <summary>Finds the faults that involve several rows and need no book.</summary>
    public delegate IEnumerable<Refusal> CrossRowCheck<TRow>(IReadOnlyList<Line<TRow>> lines);

    public static FileKind Of<TRow>(
        FileKindOptions options,
        Rule<SecuritiesBook, TRow> rule,
        Func<Columns, Func<Row, TRow>> declare,
        CrossRowCheck<TRow>? inspect = null
    ) =>
        Declare(
            options,
            [BookName.Securities],
            OnBook(rule),
            columns => BlockReader.EachRow(declare(columns)),
            inspect
        );

    public static FileKind Of<TRow>(
        FileKindOptions options,
        Rule<DerivativesBook, TRow> rule,
        Func<Columns, Func<Row, TRow>> declare,
        CrossRowCheck<TRow>? inspect = null
    ) =>
        Declare(
            options,
            [BookName.Derivatives],
            OnBook(rule),
            columns => BlockReader.EachRow(declare(columns)),
            inspect
        );

    /// <summary>A kind of the securities book's, of which the derivatives book keeps a copy.</summary>
    public static FileKind Of<TRow>(
        FileKindOptions options,
        Rule<SecuritiesBook, TRow> rule,
        Rule<DerivativesBook, TRow> copy,
        Func<Columns, Func<Row, TRow>> declare
    ) =>
        Declare<TRow>(
            options,
            [BookName.Securities, BookName.Derivatives],
            (book, file) => book is SecuritiesBook ? OnBook(rule)(book, file) : OnBook(copy)(book, file),
            columns => BlockReader.EachRow(declare(columns))
        );

    /// <summary>A kind that both books apply alike.</summary>
    public static FileKind Of<TRow>(
        FileKindOptions options,
        Rule<SharedReferenceData, TRow> rule,
        Func<Columns, Func<Row, TRow>> declare
    ) =>
        Declare<TRow>(
            options with
            {
                ChangesSharedData = true,
            },
            [BookName.Securities, BookName.Derivatives],
            (book, file) => rule(book.SharedData, file).Map(book.WithSharedData),
            columns => BlockReader.EachRow(declare(columns))
        );

    /// <summary>A kind that reads a whole block of rows at a time.</summary>
    public static FileKind<TRow> InBlocks<TRow>(
        FileKindOptions options,
        Rule<SecuritiesBook, TRow> rule,
        Func<Columns, Func<Row, List<Line<TRow>>>> declare
    ) => Declare(options with { MostLines = FileLimits.LinesOfTrades }, [BookName.Securities], OnBook(rule), declare);

    private static Rule<IBook, TRow> OnBook<TBook, TRow>(Rule<TBook, TRow> rule)
        where TBook : IBook => (book, file) => rule((TBook)book, file).Map<IBook>(changed => changed);

    private static FileKind<TRow> Declare<TRow>(
        FileKindOptions options,
        BookName[] books,
        Rule<IBook, TRow> rule,
        Func<Columns, Func<Row, List<Line<TRow>>>> declare,
        CrossRowCheck<TRow>? inspect = null
    )
    {
        var columns = new Columns();
        var readBlock = declare(columns);
        return new(options, books, columns.All, readBlock, rule, inspect);
    }
}
