namespace CdsFunctions.Domain.Core.House;

/// <summary>
/// Changes to settings, holidays and marketplaces. None may rewrite the part of today that has passed:
/// that is what lets the clock alone say which steps have run and which windows are open. A list of repeated runs may change
/// freely, since a time in it that has passed counts only from tomorrow.
/// </summary>
public static class SharedDataRules
{
    public static RuleResult<SharedReferenceData> ChangeSettings(
        SharedReferenceData sharedData,
        Instruction<SettingValue> file
    )
    {
        var changed = file.Lines.Aggregate(sharedData, (current, line) => current.With(line.Row));
        var validation = file.Validate(row =>
            row.Setting switch
            {
                TimeSetting time => OutOfOrder(changed, time)
                    ?? CrossesNow(sharedData, changed, time, file.At)
                    ?? OutsideTheDay(changed),
                TimesSetting => OutsideTheDay(changed),
                _ => null,
            }
        );
        return validation.ToResult(changed);
    }

    public static RuleResult<SharedReferenceData> ChangeHolidays(
        SharedReferenceData sharedData,
        Instruction<Holiday> file
    )
    {
        var today = file.At.Date;
        var dayHasBegun = file.At >= sharedData.When(Settings.TftOpens, today);
        var validation = file.Validate(holiday =>
            dayHasBegun
            && holiday.Calendar == CalendarName.TSX
            && holiday.Date == today
            && holiday.Closed == sharedData.Calendar.IsBusinessDay(today)
                ? Refused.InUse.At(
                    "date",
                    $"{today.Iso()} has begun.",
                    "Open or close the exchange before the day starts."
                )
                : null
        );
        var calendar = validation.Accepted.Aggregate(sharedData.Calendar, (current, holiday) => current.With(holiday));
        return validation.ToResult(sharedData with { Calendar = calendar });
    }

    public static RuleResult<SharedReferenceData> RegisterMarketplaces(
        SharedReferenceData sharedData,
        Instruction<Marketplace> file
    )
    {
        var validation = file.Validate(marketplace => NotTheHouse(marketplace.Id, "marketplace"));
        var marketplaces = validation.Accepted.Aggregate(sharedData.Marketplaces, (current, row) =>
            current.SetItem(row.Id, row)
        );
        return validation.ToResult(sharedData with { Marketplaces = marketplaces });
    }

    internal static Refusal? NotTheHouse(PartyId party, string column) =>
        party.IsHouse ? Refused.Reserved.At(column, "HOUSE is the operator's code.") : null;

    private static Refusal? OutOfOrder(SharedReferenceData sharedData, TimeSetting changed) =>
        Settings
            .Sequences.SelectMany(times => times.Zip(times.Skip(1)))
            .Where(pair => pair.First == changed || pair.Second == changed)
            .Where(pair => sharedData.Get(pair.First) >= sharedData.Get(pair.Second))
            .Select(pair =>
                Refused.BadValue.At(
                    "value",
                    $"{pair.First.Key} ({sharedData.Get(pair.First).Iso()}) must be before {pair.Second.Key} ({sharedData.Get(pair.Second).Iso()}).",
                    "Keep the order of the day, moving both in one file if need be."
                )
            )
            .FirstOrDefault();

    private static Refusal? OutsideTheDay(SharedReferenceData sharedData) =>
        sharedData
            .Get(Settings.MoreExtractions)
            .All(time => time > sharedData.Get(Settings.StartOfDay) && time < sharedData.Get(Settings.Close))
            ? null
            : Refused.BadValue.At(
                "value",
                "Further extractions must fall between the start of the day and the close.",
                "Move them."
            );

    private static Refusal? CrossesNow(
        SharedReferenceData before,
        SharedReferenceData after,
        TimeSetting time,
        Moment now
    )
    {
        var hadPassed = now >= before.When(time, now.Date);
        var hasPassed = now >= after.When(time, now.Date);
        return hadPassed != hasPassed && before.Calendar.IsBusinessDay(now.Date) && Timetable.Times.Contains(time)
            ? Refused.InUse.At(
                "value",
                $"Moving {time.Key} from {before.Get(time).Iso()} to {after.Get(time).Iso()} now would skip or repeat it today.",
                "Send the change before both times, or after both."
            )
            : null;
    }
}
