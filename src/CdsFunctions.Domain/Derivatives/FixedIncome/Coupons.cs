using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Derivatives.FixedIncome;

/// <summary>A bond's coupons. They fall at even intervals back from its maturity.</summary>
public static class Coupons
{
    public const decimal DaysInYear = 365;

    /// <summary>
    /// On 100 face, by the Canadian convention: actual days over 365, but counted back from the next coupon once that
    /// would reach a whole coupon.
    /// </summary>
    public static decimal Accrued(Security bond, DateOnly date)
    {
        if (bond.Coupon == 0 || bond.Maturity is not { } maturity || date >= maturity)
        {
            return 0;
        }

        var left = DatesBack(bond).TakeWhile(coupon => coupon > date).Count();
        var (days, toNext) = (
            date.DayNumber - DateOf(bond, left).DayNumber,
            DateOf(bond, left - 1).DayNumber - date.DayNumber
        );
        return days < DaysInYear / bond.CouponsAYear
            ? 100 * bond.Coupon * days / DaysInYear
            : Size(bond) - (100 * bond.Coupon * toNext / DaysInYear);
    }

    /// <summary>One coupon, on 100 face.</summary>
    public static decimal Size(Security bond) => 100 * bond.Coupon / bond.CouponsAYear;

    public static IEnumerable<DateOnly> Between(Security bond, DateOnly after, DateOnly last) =>
        bond.Coupon == 0 || bond.Maturity is null
            ? []
            : DatesBack(bond).TakeWhile(date => date > after).Where(date => date <= last);

    private static IEnumerable<DateOnly> DatesBack(Security bond) =>
        Enumerable.Range(0, int.MaxValue).Select(back => DateOf(bond, back));

    private static DateOnly DateOf(Security bond, int back) =>
        bond.Maturity!.Value.AddMonths(-back * 12 / bond.CouponsAYear);
}
