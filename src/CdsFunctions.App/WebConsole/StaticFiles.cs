using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;

namespace CdsFunctions.App.WebConsole;

/// <summary>Serves the console's style sheet, script and icon. The console loads nothing from any other site.</summary>
internal static class StaticFiles
{
    private static readonly Dictionary<string, Asset> All = new[]
    {
        Load("style.css", "text/css; charset=utf-8"),
        Load("script.js", "text/javascript; charset=utf-8"),
        Load("icon.svg", "image/svg+xml"),
    }.ToDictionary(asset => asset.Name);

    public static Asset? Find(string name) => All.GetValueOrDefault(name);

    /// <summary>
    /// Returns the URL of a static file. The URL includes a hash of the content, so a browser may cache the file
    /// indefinitely.
    /// </summary>
    public static string Link(PageRequestContext pageContext, string name) =>
        pageContext.Link(name, (PageRequestContext.As.Name, null), ("v", All[name].Version));

    private static Asset Load(string name, string type)
    {
        using var resource = typeof(StaticFiles).Assembly.GetManifestResourceStream(name)!;
        var content = BinaryData.FromStream(resource).ToArray();
        return new(name, type, content, Convert.ToHexStringLower(SHA256.HashData(content), 0, 6));
    }

    /// <summary>One static file. Its version is the start of the hash of its content.</summary>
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
