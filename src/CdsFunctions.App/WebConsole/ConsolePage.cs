using CdsFunctions.App.Requests;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Http;

namespace CdsFunctions.App.WebConsole;

/// <summary>
/// A page, with the actions that its forms ask for. A form is posted to the page that it is on, so if the action is refused
/// the same page is shown again with the reason, and with what was typed.
/// </summary>
public abstract class ConsolePage : ConsoleComponent
{
    /// <summary>The values in the form that was posted.</summary>
    protected Parameters Posted => Parameters.In(PageContext.Form!);

    public override async Task SetParametersAsync(ParameterView parameters)
    {
        // The house's own code must not run on the renderer's one thread, which it would hold up while it waits for storage.
        await Task.Run(PrepareAsync);
        if (IsToBeShown)
        {
            await base.SetParametersAsync(ParameterView.Empty);
        }
    }

    private bool IsToBeShown => PageContext is { Result: null, Confirmation: null };

    /// <summary>Reads what the page shows.</summary>
    protected virtual Task LoadAsync() => Task.CompletedTask;

    protected virtual Task ActAsync(string action) => throw NoSuchAction();

    protected ProblemException NoSuchAction() =>
        PageContext.Refusal(
            StatusCodes.Status400BadRequest,
            "This page has no such action.",
            "Cette action n'existe pas sur cette page."
        );

    /// <summary>False the first time, when the question is asked in place of the page.</summary>
    protected bool IsConfirmed(string title, string detail, string button)
    {
        PageContext.Confirmation = PageContext.Form!.ContainsKey(Forms.Agreed) ? null : new(title, detail, button);
        return PageContext.Confirmation is null;
    }

    /// <summary>For work that the visitor's own typing can make fail. The page is then still shown.</summary>
    protected async Task TryAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (ProblemException problem)
        {
            PageContext.Problem = problem;
        }
    }

    /// <summary>The ledger that the address names, which must be the party's own.</summary>
    protected LedgerId OwnLedger() =>
        PageContext.Query.Required(CommonParameters.Ledger) is var ledger
        && PageContext.Party.ActsFor(PageContext.Books.Securities.Register.OwnerOf(ledger))
            ? ledger
            : throw ProblemException.Forbidden($"{PageContext.Party} has no ledger {ledger}.");

    private async Task PrepareAsync()
    {
        if (PageContext.Form is { } form)
        {
            await TryAsync(() => ActAsync($"{form[Forms.Action]}"));
        }

        if (IsToBeShown)
        {
            await LoadAsync();
        }
    }
}
