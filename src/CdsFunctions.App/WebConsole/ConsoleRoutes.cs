using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.WebConsole;

/// <summary>The HTTP functions that serve the console.</summary>
public sealed class ConsoleRoutes(ConsoleRequestHandler handler)
{
    public const string Root = "console/";

    /// <summary>
    /// Serves the site's root. Azure Functions replaces an empty route with the function's name, so the route is
    /// written as one optional segment of length zero.
    /// </summary>
    [Function("console-home")]
    public Task<IResult> HomeAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "{root:maxlength(0)?}")] HttpRequest request,
        [DurableClient] DurableTaskClient client
    ) => handler.ServeAsync(request, "home", client);

    [Function("console-page")]
    public Task<IResult> PageAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = Root + "{page}")] HttpRequest request,
        string page,
        [DurableClient] DurableTaskClient client
    ) => handler.ServeAsync(request, page, client);
}
