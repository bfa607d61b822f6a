using CdsFunctions.Domain.Derivatives.Declarations;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Gcm;

/// <summary>
/// Judges a GCM declaration. Only a member's last accepted file counts, and accepting one changes no position.
/// </summary>
public static class Declaring
{
    public static RuleResult<DerivativesBook> Declare(DerivativesBook book, Instruction<Declared> file)
    {
        var today = book.BusinessDate(file.At);

        // The operator declares for the member that the file names first.
        var member = file.Sender.IsHouse && file.Lines is [var first, ..] ? first.Row.Account.Member : file.Sender;
        if (
            (
                Late(book, file)
                ?? Nobody(member)
                ?? (file.Sender.IsHouse ? null : book.Listing.CannotAct(member, null))
            ) is
            { } refusal
        )
        {
            return new(book, 0, new(refusal));
        }

        var refusals = new Refusals(
            file.Lines.SelectMany(
                line => Faults(book.Listing, member, today, line.Row).OfType<Refusal>(),
                (line, fault) => fault.On(line.Number)
            )
        );
        if (refusals.Count > 0)
        {
            return new(book, 0, refusals);
        }

        var declaration = Declaration.Of(member, file.Lines.Select(line => line.Row));
        var forecast = new Forecast(file.Envelope, new([.. Mismatches.In(book, member, declaration, today)]));
        var gcm = book.Gcm with
        {
            Standing = book.Gcm.Standing.With(new(member, today), new(declaration)),
            Forecasts = book.Gcm.Forecasts.With(new(today, file.Envelope.Sequence), forecast),
        };
        return new(book with { Gcm = gcm }, file.Lines.Count, refusals);
    }

    /// <summary>The faults that can be seen in the file alone.</summary>
    public static IEnumerable<Refusal> Inspect(IReadOnlyList<Line<Declared>> lines)
    {
        Dictionary<(AccountId, string, SeriesId), int> firstLines = [];
        foreach (var (number, row) in lines)
        {
            if (Reserved(row.Client) is { } reserved)
            {
                yield return reserved.On(number);
            }

            var key = (row.Account, row.Client, row.Series);
            if (!firstLines.TryAdd(key, number))
            {
                var message =
                    $"Line {firstLines[key]} already declares {row.Series} for client {row.Client} in {row.Account.Name}.";
                yield return Refused.DuplicateRow.At("series", message).On(number);
            }
        }
    }

    internal static Refusal? Reserved(string client) =>
        client.ToUpperInvariant() is GcmPosition.Balance or GcmPosition.BalanceLong or GcmPosition.BalanceShort
            ? Refused.Reserved.At("client", $"{client} is a name of the balance account.")
            : null;

    /// <summary>
    /// A file with no rows has no date. In the evening it is taken as late, not as emptying tomorrow's declaration.
    /// </summary>
    private static Refusal? Late(DerivativesBook book, Instruction<Declared> file)
    {
        var date = file.At.Date;
        var deadline = book.SharedData.When(DerivativesSettings.GcmCalculation, date);
        var isForToday = file.Lines.Count == 0 || file.Lines.Any(line => line.Row.Date == date);
        return isForToday && file.At >= deadline && book.SharedData.Calendar.IsBusinessDay(date)
            ? Refused.Late.Because(
                $"Declarations for {date.Iso()} were due before {deadline.TimeOfDay.Iso()}; this arrived at {file.At}."
            )
            : null;
    }

    private static Refusal? Nobody(PartyId member) =>
        member.IsHouse
            ? Refused.WrongMember.Because("The file names no member.", "Send it as the member that it is for.")
            : null;

    private static IEnumerable<Refusal?> Faults(Listing listing, PartyId member, DateOnly today, Declared row)
    {
        if (row.Date != today)
        {
            yield return Refused.WrongDate.At(
                "business_date",
                $"The business day is {today.Iso()}, not {row.Date.Iso()}."
            );
        }

        // Nothing is said about another member's accounts, not even whether they exist.
        if (row.Account.Member != member)
        {
            yield return Refused.WrongMember.At(
                "member",
                $"This is {member}'s declaration, and the row is {row.Account.Member}'s."
            );
        }
        else if (listing.Accounts.Find(row.Account) is { Type: not AccountType.Omnibus })
        {
            yield return Refused.NotOmnibus.At("account", $"{row.Account.Name} is not an omnibus account.");
        }
        else
        {
            yield return listing.Unknown(row.Account);
        }

        yield return listing.UnknownOrExpired(row.Series, today);
        if (listing.Series.Find(row.Series) is { IsOptionOnSecurity: true })
        {
            yield return Refused.NotCleared.At(
                "series",
                $"{row.Series} is an option on a security, which is outside the GCM regime.",
                "Remove the row."
            );
        }
    }
}
