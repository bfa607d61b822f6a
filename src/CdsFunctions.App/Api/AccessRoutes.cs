using CdsFunctions.App.Cycle;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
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

    private static readonly Layout<KnownKey> Keys = new()
    {
        { "id", key => key.Id },
        { "party", key => key.Party },
        { "issued", key => key.Issued },
    };

    /// <summary>
    /// The party need not be registered yet, so keys can be handed out before the reference data is loaded.
    /// </summary>
    [Function("post-key")]
    public Task<IResult> IssueKeyAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = Gate.Root + "keys")] HttpRequest request
    ) =>
        gate.ForOperatorAsync(request, async () =>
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
                    id = issued.Id,
                    party = party.Text,
                    key = issued.Key,
                    signing_key = issued.SigningKey,
                }
            );
        });

    [Function("get-keys")]
    public Task<IResult> ListKeysAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Gate.Root + "keys")] HttpRequest request
    ) =>
        gate.ForPartyAsync(request, async caller =>
        {
            Parameters.InQuery(request).RefuseOthers();
            return Paging.Whole(Keys.Show(await KeysOfAsync(caller)));
        });

    /// <summary>A party may revoke its own, so that a key that has leaked need not wait for the operator.</summary>
    [Function("delete-key")]
    public Task<IResult> RevokeKeyAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = Gate.Root + "keys/{id}")] HttpRequest request,
        string id
    ) =>
        gate.ForPartyAsync(request, async caller =>
        {
            var key =
                (await KeysOfAsync(caller)).Find(known => known.Id == id)
                ?? throw ProblemException.NotFound("You have no key with this id.", "GET keys lists them.");
            await log.NoteAsync(
                $"{(caller.IsHouse ? "Revoked" : $"{caller} revoked")} the key {key.Id} of {key.Party}",
                await clock.NowAsync()
            );
            await keys.RevokeAsync(key);
            return Paging.Whole(Keys.Show([key]));
        });

    [Function("post-sas")]
    public Task<IResult> GrantSasAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = Gate.Root + "sas")] HttpRequest request
    ) =>
        gate.ForPartyAsync(request, async caller =>
        {
            var body = await Parameters.InBodyAsync(request);
            var party = body.Optional("party", Fields.Party) ?? caller;
            var minutes = body.Optional("minutes", Minutes) ?? MostMinutes;
            body.RefuseOthers();
            if (!caller.ActsFor(party))
            {
                throw ProblemException.Forbidden($"{caller} cannot open the inbox of {party}.");
            }

            if (caller.IsHouse)
            {
                await log.NoteAsync($"Opened the inbox and outbox of {party}", await clock.NowAsync());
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

    private async Task<List<KnownKey>> KeysOfAsync(PartyId caller) =>
        (await keys.ListAsync()).FindAll(key => caller.ActsFor(key.Party));
}
