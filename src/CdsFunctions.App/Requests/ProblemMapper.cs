using CdsFunctions.Storage.Account;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace CdsFunctions.App.Requests;

/// <summary>Turns whatever went wrong into something that the caller can act on, and that gives nothing away.</summary>
public sealed partial class ProblemMapper(ILogger<ProblemMapper> logger)
{
    public ProblemException Explain(Exception failure, HttpRequest request)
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

    [LoggerMessage(LogLevel.Error, "{Method} {Path} failed.")]
    private partial void LogFailure(Exception failure, string method, PathString path);
}
