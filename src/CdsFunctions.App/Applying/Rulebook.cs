using CdsFunctions.Domain.Core.Optimisation;
using CdsFunctions.Domain.Securities.Netting;
using CdsFunctions.Formats.Files;

namespace CdsFunctions.App.Applying;

/// <summary>The one door from the application to the rules, where a test can make them fail.</summary>
public class Rulebook
{
    /// <inheritdoc cref="Book.RulesVersion"/>
    public virtual int Version => Book.RulesVersion;

    public virtual (IBook Book, SubmissionResult Outcome) Apply(
        FileKind kind,
        IBook book,
        Envelope envelope,
        ParsedFile parsed
    ) => kind.Apply(book, envelope, parsed);

    public virtual StepResult Run(IBook book, string step, PostingContext context, ISolver solver, Netter? netter) =>
        book.Run(step, context, solver, netter);
}
