using CdsFunctions.Domain.Derivatives.Deliveries;
using CdsFunctions.Formats.Files;
using static CdsFunctions.Formats.Shared.CommonColumns;

namespace CdsFunctions.Formats.Derivatives.Deliveries;

/// <summary>
/// The file kind with which a member confirms a delivery that it settled outside the depository. A delivery is the
/// exchange of securities and cash that follows an exercise or a tender.
/// </summary>
internal static class DeliveriesKinds
{
    public static readonly FileKind DeliveryConfirmationsFile = FileKindFactory.Of<DeliveryConfirmation>(
        FromMembers(
            "delivery-confirmations",
            "Confirms deliveries that a member with no ledger has settled outside the house."
        ),
        DeliveryRegister.Confirm,
        columns =>
        {
            var member = columns.Required("member", Fields.Party);
            var number = columns.Required(
                "delivery",
                Numbers.Quantity,
                "The delivery's number, from report MD01, MD51 or MD52"
            );
            return row => new(row.Get(member), row.Get(number));
        }
    );
}
