using Charter.TestSupport.RandomPolicies.Reference;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.EntityFrameworkCore.Tests.RandomMappings;

/// <summary>
/// The shipments as they load, with all related rows, hidden or not. Charter has no part in reading them.
/// </summary>
internal sealed class StoredShipments(RandomMapping mapping)
{
    private readonly Dictionary<Shipment, int> _tenants = [];

    public List<Shipment> Read(DbContext db, int? id = null)
    {
        using var lifted = db.Unchecked("reading what is stored");
        var query = db.Set<Shipment>()
            .AsNoTracking()
            .IgnoreQueryFilters()
            .Include(row => row.Bay)
            .Include(row => row.Liens);
        var rows = query
            .Where(row => id == null || row.Id == id)
            .OrderBy(row => row.Id)
            .Select(row => new { Shipment = row, Tenant = EF.Property<int>(row, Shipment.Tenant) })
            .ToList();
        rows.ForEach(row => _tenants[row.Shipment] = row.Tenant);
        return rows.ConvertAll(row => row.Shipment);
    }

    public ReferenceEvaluator Reference(PolicyTree policy, Clerk user) => new Evaluator(this, mapping, policy, user);

    /// <summary>
    /// The reference evaluator, with what the manual says of query filters, padding and shadow members.
    /// </summary>
    private sealed class Evaluator(StoredShipments shipments, RandomMapping mapping, PolicyTree policy, Clerk user)
        : ReferenceEvaluator(policy, user)
    {
        protected override object? Read(object row, string member, bool helpsToAllow) =>
            (row, member) switch
            {
                (Shipment shipment, Shipment.Tenant) => shipments._tenants[shipment],
                (Shipment { Bay.Deleted: true }, nameof(Shipment.Bay)) when mapping.HidesDeletedBays && helpsToAllow =>
                    null,
                (Shipment shipment, nameof(Shipment.Liens)) => VisibleLiens(shipment),
                (Shipment shipment, nameof(Shipment.IsHeld)) => new Shipment { Liens = VisibleLiens(shipment) }.IsHeld,
                _ => base.Read(row, member, helpsToAllow) switch
                {
                    string text when row is Shipment && mapping.IsPadded(member) => text.TrimEnd(' '),
                    Sku code => code.Value,
                    List<Sku> codes => codes.ConvertAll(code => code.Value),

                    // Like a missing value, it passes no comparison. No rule tests such a member for null.
                    double.NaN => null,
                    var value => value,
                },
            };

        private List<Lien> VisibleLiens(Shipment shipment) =>
            shipment.Liens.FindAll(lien => !(lien.Lifted && mapping.HidesLiftedLiens));
    }
}
