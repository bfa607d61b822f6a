using System.Text.Encodings.Web;
using System.Text.Unicode;
using CdsFunctions.App.WebConsole.Tracing;
using Microsoft.Extensions.DependencyInjection;

namespace CdsFunctions.App.WebConsole;

/// <summary>Hands the visit to each component of the page that is being made.</summary>
public sealed class PageContextAccessor
{
    public PageRequestContext? PageContext { get; set; }
}
