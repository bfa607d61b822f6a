using Microsoft.AspNetCore.Http;

namespace CdsFunctions.App.Api;

/// <summary>A request that cannot be served, which is answered with RFC 9457 problem details.</summary>
internal sealed class ProblemException(int status, string code, string detail, string remedy) : Exception(detail)
{
    public static ProblemException BadRequest(Refusal refusal) =>
        new(
            StatusCodes.Status400BadRequest,
            refusal.Code,
            refusal.Column is null ? refusal.Message : $"{refusal.Column}: {refusal.Message}",
            refusal.Remedy
        );

    public static ProblemException Forbidden(string detail) =>
        new(StatusCodes.Status403Forbidden, "FORBIDDEN", detail, "Ask only for what is your own.");

    public static ProblemException NotFound(string detail, string remedy) =>
        new(StatusCodes.Status404NotFound, "NOT_FOUND", detail, remedy);

    public static ProblemException Conflict(string code, string detail, string remedy) =>
        new(StatusCodes.Status409Conflict, code, detail, remedy);

    /// <summary>For a file that is only read and never kept, and so has no submission to list its errors.</summary>
    public static IResult BadFile(Outcome outcome) =>
        Results.Problem(
            $"The file has {Wording.Count(outcome.ErrorCount, "error")}.",
            statusCode: StatusCodes.Status422UnprocessableEntity,
            extensions: new Dictionary<string, object?>
            {
                ["code"] = outcome.Errors[0].Code,
                ["remedy"] = outcome.Errors[0].Remedy,
                ["errors"] = outcome.Errors,
            }
        );

    public IResult ToResult() =>
        Results.Problem(
            Message,
            statusCode: status,
            extensions: new Dictionary<string, object?> { ["code"] = code, ["remedy"] = remedy }
        );
}
