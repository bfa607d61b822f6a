using CdsFunctions.App.Requests;
using Microsoft.AspNetCore.Http;

namespace CdsFunctions.App.Api;

/// <summary>
/// Every request to the API passes through here. It finds out who is calling, holds the request to what its route declares,
/// and turns every failure into problem details.
/// </summary>
public sealed class ApiRequestHandler(CallerAuthenticator callers, ProblemMapper failures)
{
    public const string Root = "api/v1/";

    private const string Scheme = "Bearer ";

    /// <param name="handle">Is given the caller, and the values in the body if the route has one, or else in the query.</param>
    public async Task<IResult> ServeAsync(
        HttpRequest request,
        Operation operation,
        Func<PartyId, Parameters, Task<IResult>> handle
    )
    {
        var headers = request.HttpContext.Response.Headers;
        headers.CacheControl = "no-store";
        headers.XContentTypeOptions = "nosniff";
        try
        {
            return operation.Access == Access.Anyone
                ? await handle(default, new())
                : await handle(await CallerAsync(request, operation), await ValuesInAsync(request, operation));
        }
        catch (Exception failure)
        {
            return failures.Explain(failure, request).ToResult();
        }
    }

    private static async Task<Parameters> ValuesInAsync(HttpRequest request, Operation operation)
    {
        var query = Parameters.In(request.Query);
        query.RefuseAllBut(operation.Query);
        if (operation.Body is [])
        {
            return query;
        }

        var body = await Parameters.InBodyAsync(request);
        body.RefuseAllBut(operation.Body);
        return body;
    }

    private async Task<PartyId> CallerAsync(HttpRequest request, Operation operation)
    {
        var header = request.Headers.Authorization.ToString();
        var key = header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) ? header[Scheme.Length..].Trim() : "";
        if (await callers.HolderOfAsync(key) is { } caller)
        {
            return callers.Admit(caller, request.HttpContext.Response).IsHouse || operation.Access != Access.Operator
                ? caller
                : throw ProblemException.Forbidden("Only the operator may do this.");
        }

        request.HttpContext.Response.Headers.WWWAuthenticate = Scheme.Trim();
        throw new ProblemException(
            StatusCodes.Status401Unauthorized,
            "UNAUTHORIZED",
            key.Length == 0 ? "The request has no key." : "The house did not issue that key, or has revoked it.",
            "Send the header Authorization: Bearer <key>."
        );
    }
}
