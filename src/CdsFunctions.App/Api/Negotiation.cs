using Microsoft.AspNetCore.Http;

namespace CdsFunctions.App.Api;

/// <summary>Content negotiation for the routes that can answer in either of two media types.</summary>
internal static class Negotiation
{
    /// <summary>
    /// Returns whether the <c>Accept</c> header ranks a media type ahead of the route's usual type. A type with a
    /// quality of 0 is treated as refused.
    /// </summary>
    public static bool Prefers(this HttpRequest request, string wanted, string usual) =>
        request
            .GetTypedHeaders()
            .Accept.Where(type => type.Quality is not 0)
            .OrderByDescending(type => type.Quality ?? 1)
            .Select(type => type.MediaType.Value?.ToLowerInvariant())
            .FirstOrDefault(type => type == wanted || type == usual) == wanted;
}
