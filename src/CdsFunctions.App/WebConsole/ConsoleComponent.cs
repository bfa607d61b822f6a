using CdsFunctions.App.WebConsole.Languages;
using Microsoft.AspNetCore.Components;

namespace CdsFunctions.App.WebConsole;

/// <summary>Any component of the console. It is rendered once, on the server.</summary>
public abstract class ConsoleComponent : ComponentBase
{
    [Inject]
    public required PageContextAccessor Current { get; init; }

    protected PageRequestContext PageContext => Current.PageContext!;

    protected Language L => PageContext.Language;

    /// <summary>The two languages stand side by side, so that neither can be forgotten or drift.</summary>
    protected string T(string english, string french) => L.Pick(english, french);

    /// <summary>A share of a chart's width or height, as SVG takes it.</summary>
    protected static string Percent(decimal share) =>
        FormattableString.Invariant($"{Math.Clamp(share, 0, 1) * 100:0.##}%");
}
