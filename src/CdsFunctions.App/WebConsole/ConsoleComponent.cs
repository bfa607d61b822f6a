using CdsFunctions.App.WebConsole.Languages;
using Microsoft.AspNetCore.Components;

namespace CdsFunctions.App.WebConsole;

/// <summary>The base class of every component of the console. A component is rendered once, on the server.</summary>
public abstract class ConsoleComponent : ComponentBase
{
    [Inject]
    public required PageContextAccessor Current { get; init; }

    protected PageRequestContext PageContext => Current.PageContext!;

    protected Language L => PageContext.Language;

    /// <summary>
    /// Returns the English or the French text, according to the user's language. The two texts are written side by side
    /// in the source, so that neither is forgotten when the other changes.
    /// </summary>
    protected string T(string english, string french) => L.Pick(english, french);

    /// <summary>Formats a fraction of a chart's width or height as an SVG percentage.</summary>
    protected static string Percent(decimal share) =>
        FormattableString.Invariant($"{Math.Clamp(share, 0, 1) * 100:0.##}%");
}
