using System.Security.Cryptography;
using System.Threading.RateLimiting;
using CdsFunctions.App.Hosting;
using CdsFunctions.Formats.Csv;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Keys;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace CdsFunctions.App.Api;

/// <summary>
/// Every request passes through here: it finds out who is calling, and turns every failure into problem details.
/// </summary>
public sealed partial class Gate(KeyRing keys, HouseOptions options, ILogger<Gate> logger) : IDisposable
{
    public const string Root = "api/v1/";

    private const string Scheme = "Bearer ";

    private readonly PartitionedRateLimiter<PartyId> limiter = PartitionedRateLimiter.Create<PartyId, PartyId>(party =>
        RateLimitPartition.GetFixedWindowLimiter(
            party,
            _ => new() { PermitLimit = options.RequestsPerSecond, Window = TimeSpan.FromSeconds(1) }
        )
    );

    /// <summary>A body that says it is too large is refused unread, and any other as soon as it proves to be.</summary>
    public static Stream BodyOf(HttpRequest request, long most)
    {
        Check(request.ContentLength ?? 0);
        return new MeteredStream(default, request.Body, Check);

        void Check(long bytes)
        {
            if (bytes > most && FileLimits.TooManyBytes(most) is var refusal)
            {
                throw new ProblemException(
                    StatusCodes.Status413PayloadTooLarge,
                    refusal.Code,
                    refusal.Message,
                    refusal.Remedy
                );
            }
        }
    }

    public void Dispose() => limiter.Dispose();

    public Task<IResult> ForPartyAsync(HttpRequest request, Func<PartyId, Task<IResult>> handle) =>
        ForAnyoneAsync(request, async () => await handle(await CallerAsync(request)));

    public Task<IResult> ForOperatorAsync(HttpRequest request, Func<Task<IResult>> handle) =>
        ForPartyAsync(
            request,
            caller => caller.IsHouse ? handle() : throw ProblemException.Forbidden("Only the operator may do this.")
        );

    public async Task<IResult> ForAnyoneAsync(HttpRequest request, Func<Task<IResult>> handle)
    {
        var headers = request.HttpContext.Response.Headers;
        headers.CacheControl = "no-store";
        headers.XContentTypeOptions = "nosniff";
        try
        {
            return await handle();
        }
        catch (Exception failure)
        {
            return Explain(failure, request).ToResult();
        }
    }

    private ProblemException Explain(Exception failure, HttpRequest request)
    {
        if (failure is ProblemException problem)
        {
            return problem;
        }

        if (failure is BadHttpRequestException || request.HttpContext.RequestAborted.IsCancellationRequested)
        {
            return new(
                StatusCodes.Status400BadRequest,
                "INCOMPLETE",
                "The request did not arrive whole.",
                "Send it again."
            );
        }

        LogFailure(failure, request.Method, request.Path);
        return StorageAccount.IsOutage(failure)
            ? new(
                StatusCodes.Status503ServiceUnavailable,
                "UNAVAILABLE",
                "The house cannot use its storage.",
                "Try again, with the same Idempotency-Key."
            )
            : new(
                StatusCodes.Status500InternalServerError,
                "FAILED",
                "The house failed on this request.",
                "Tell the operator, whose log has the cause."
            );
    }

    private async Task<PartyId> CallerAsync(HttpRequest request)
    {
        var header = request.Headers.Authorization.ToString();
        var key = header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) ? header[Scheme.Length..].Trim() : "";
        if (key.Length > 0 && (IsOperatorKey(key) ? PartyId.House : await keys.HolderOfAsync(key)) is { } caller)
        {
            using var permit = limiter.AttemptAcquire(caller);
            if (permit.IsAcquired)
            {
                return caller;
            }

            request.HttpContext.Response.Headers.RetryAfter = "1";
            throw new ProblemException(
                StatusCodes.Status429TooManyRequests,
                "TOO_MANY_REQUESTS",
                $"{caller} has made more than {options.RequestsPerSecond} requests in a second.",
                "Wait a second, and send it again."
            );
        }

        request.HttpContext.Response.Headers.WWWAuthenticate = Scheme.Trim();
        throw new ProblemException(
            StatusCodes.Status401Unauthorized,
            "UNAUTHORIZED",
            key.Length == 0 ? "The request has no key." : "The house did not issue that key, or has revoked it.",
            "Send the header Authorization: Bearer <key>."
        );
    }

    private bool IsOperatorKey(string key) =>
        options.OperatorKey is { Length: > 0 } expected
        && CryptographicOperations.FixedTimeEquals(KeyRing.Hash(key), KeyRing.Hash(expected));

    [LoggerMessage(LogLevel.Error, "{Method} {Path} failed.")]
    private partial void LogFailure(Exception failure, string method, PathString path);
}
