using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;

namespace CdsFunctions.App.WebConsole;

/// <summary>The console's style sheet, script and icon. Nothing is loaded from anywhere else.</summary>
internal static class StaticFiles
{
    private static readonly Dictionary<string, Asset> All = new[]
    {
        Load("style.css", "text/css; charset=utf-8"),
        Load("script.js", "text/javascript; charset=utf-8"),
        Load("icon.svg", "image/svg+xml"),
    }.ToDictionary(asset => asset.Name);

    public static Asset? Find(string name) => All.GetValueOrDefault(name);

    /// <summary>It changes with the content, so a browser may keep that for ever.</summary>
    public static string Link(PageRequestContext pageContext, string name) =>
        pageContext.Link(name, (PageRequestContext.As.Name, null), ("v", All[name].Version));

    private static Asset Load(string name, string type)
    {
        using var resource = typeof(StaticFiles).Assembly.GetManifestResourceStream(name)!;
        var content = BinaryData.FromStream(resource).ToArray();
        return new(name, type, content, Convert.ToHexStringLower(SHA256.HashData(content), 0, 6));
    }

    internal sealed record Asset(string Name, string Type, byte[] Content, string Version)
    {
        public IResult Serve(HttpRequest request)
        {
            request.HttpContext.Response.Headers.CacheControl =
                request.Query["v"] == Version ? "max-age=31536000, immutable" : "no-cache";
            return Results.Bytes(Content, Type);
        }
    }
}
