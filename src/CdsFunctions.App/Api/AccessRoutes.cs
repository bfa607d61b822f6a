using CdsFunctions.App.Cycle;
using CdsFunctions.Formats.Files;
using CdsFunctions.Storage.Keys;
using CdsFunctions.Storage.Log;
using CdsFunctions.Storage.Mail;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace CdsFunctions.App.Api;

public sealed class AccessRoutes(
    Gate gate,
    KeyRing keys,
    Mailboxes mailboxes,
    MailboxAccess access,
    HouseLog log,
    HouseClock clock
)
{
    private const int MostMinutes = 60;

    private static readonly Field<long> Minutes = Numbers.Whole(1, MostMinutes);

    /// <summary>
    /// The party need not be registered yet, so keys can be handed out before the reference data is loaded.
    /// </summary>
    [Function("post-key")]
    public Task<IResult> IssueKeyAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = Gate.Root + "keys")] HttpRequest request
    ) => gate.ForOperatorAsync(request, async () =>
        {
            var body = await Parameters.InBodyAsync(request);
            var party = body.Required("party", Fields.Party);
            body.RefuseOthers();

            var now = await clock.NowAsync();
            await log.NoteAsync($"Issued a key to {party}", now);
            await mailboxes.OpenAsync(party);
            var issued = await keys.IssueAsync(party, now);
            return Results.Json(
                new
                {
                    party = party.Text,
                    key = issued.Key,
                    signing_key = issued.SigningKey,
                }
            );
        });

    [Function("post-sas")]
    public Task<IResult> GrantSasAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = Gate.Root + "sas")] HttpRequest request
    ) => gate.ForPartyAsync(request, async caller =>
        {
            var body = await Parameters.InBodyAsync(request);
            var party = body.Optional("party", Fields.Party) ?? caller;
            var minutes = body.Optional("minutes", Minutes) ?? MostMinutes;
            body.RefuseOthers();
            if (!caller.ActsFor(party))
            {
                throw ProblemException.Forbidden($"{caller} cannot open the inbox of {party}.");
            }

            // Storage judges a signature by the real clock, in a sandbox too.
            var granted = await access.GrantAsync(party, DateTimeOffset.UtcNow.AddMinutes(minutes));
            return Results.Json(
                new
                {
                    inbox = granted.Inbox.AbsoluteUri,
                    outbox = granted.Outbox.AbsoluteUri,
                    queue = granted.Queue?.AbsoluteUri,
                    expires = granted.Expires,
                }
            );
        });
}
