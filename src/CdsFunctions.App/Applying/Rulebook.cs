using CdsFunctions.Domain.Core.Optimisation;
using CdsFunctions.Domain.Securities.Netting;
using CdsFunctions.Formats.Files;

namespace CdsFunctions.App.Applying;

/// <summary>
/// The single point through which the application runs the business rules. The members are virtual so that a test can
/// make the rules fail.
/// </summary>
public class Rulebook
{
    /// <inheritdoc cref="Book.RulesVersion"/>
    public virtual int Version => Book.RulesVersion;

    /// <summary>Applies a parsed file to a book, and returns the changed book with the file's result.</summary>
    public virtual (IBook Book, SubmissionResult Outcome) Apply(
        FileKind kind,
        IBook book,
        Envelope envelope,
        ParsedFile parsed
    ) => kind.Apply(book, envelope, parsed);

    /// <summary>Runs one step on a book.</summary>
    public virtual StepResult Run(IBook book, string step, PostingContext context, ISolver solver, Netter? netter) =>
        book.Run(step, context, solver, netter);
}
