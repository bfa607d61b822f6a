namespace CdsFunctions.App.WebConsole.Pages.Everyone;

/// <summary>
/// Redirects to the page that the user most likely needs, given the party's roles and the time of day.
/// </summary>
[Page("home", Audience.Party)]
public sealed class HomePage : ConsolePage
{
    protected override Task LoadAsync()
    {
        var (isMember, isParticipant) = (
            PageContext.Roles.HasFlag(Roles.Member),
            PageContext.Roles.HasFlag(Roles.Participant)
        );
        var isEvening = PageContext.Books.Derivatives.SharedData.IsBetween(
            PageContext.Now,
            Settings.PaymentExchange,
            DerivativesSettings.Expiry
        );
        var page =
            PageContext.Party.IsHouse ? "operations"
            : isMember && (isEvening || !isParticipant) ? "declaration"
            : isParticipant ? "settlement"
            : "files";
        PageContext.GoTo(PageContext.Link(page));
        return Task.CompletedTask;
    }
}
