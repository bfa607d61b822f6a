using CdsFunctions.App.Cycle;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
using CdsFunctions.Storage.Keys;
using CdsFunctions.Storage.Log;
using CdsFunctions.Storage.Mail;

namespace CdsFunctions.App.Requests;

public sealed class KeyRequests(KeyStore keys, Mailboxes mailboxes, HouseLog log, HouseClock clock)
{
    public static readonly Parameter<PartyId> Holder = new("party", Fields.Party, "Whose key it is to be")
    {
        IsRequired = true,
    };

    public static readonly Layout<KnownKey> Columns = new()
    {
        { "id", key => key.Id },
        { "party", key => key.Party },
        { "issued", key => key.Issued },
    };

    /// <summary>
    /// For the operator. The party need not be registered yet, so keys can go out before the reference data is loaded.
    /// </summary>
    public async Task<IssuedKey> IssueAsync(PartyId party)
    {
        var now = await clock.NowAsync();
        await log.NoteAsync($"Issued a key to {party}", now);
        await mailboxes.OpenAsync(party);
        return await keys.IssueAsync(party, now);
    }

    public async Task<List<KnownKey>> ListAsync(PartyId caller) =>
        (await keys.ListAsync()).FindAll(key => caller.ActsFor(key.Party));

    public async Task<KnownKey> FindAsync(PartyId caller, string id) =>
        (await ListAsync(caller)).Find(known => known.Id == id)
        ?? throw ProblemException.NotFound("You have no key with this id.", "Use an id from the list of your keys.");

    /// <summary>A party may revoke its own, so that a key that has leaked need not wait for the operator.</summary>
    public async Task<KnownKey> RevokeAsync(PartyId caller, string id)
    {
        var key = await FindAsync(caller, id);
        await log.NoteAsync(
            $"{(caller.IsHouse ? "Revoked" : $"{caller} revoked")} the key {key.Id} of {key.Party}",
            await clock.NowAsync()
        );
        await keys.RevokeAsync(key);
        return key;
    }
}
