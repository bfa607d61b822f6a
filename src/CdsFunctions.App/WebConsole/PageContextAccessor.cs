using System.Text.Encodings.Web;
using System.Text.Unicode;
using CdsFunctions.App.WebConsole.Tracing;
using Microsoft.Extensions.DependencyInjection;

namespace CdsFunctions.App.WebConsole;

/// <summary>Gives the page request context to each component of the page that is being rendered.</summary>
public sealed class PageContextAccessor
{
    public PageRequestContext? PageContext { get; set; }
}
