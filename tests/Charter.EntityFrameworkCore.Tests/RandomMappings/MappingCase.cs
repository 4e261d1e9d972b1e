using System.Text.Json;
using System.Text.Json.Serialization;
using Charter.TestSupport.RandomPolicies.Reference;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.EntityFrameworkCore.Tests.RandomMappings;

/// <summary>
/// One user under one policy on one mapping. It asks Charter in every way, and the reference evaluator once.
/// </summary>
internal sealed class MappingCase
{
    private const int NewId = 99;

    private static readonly JsonSerializerOptions JsonOptions = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    private readonly DepotSite _site;
    private readonly Policy<Clerk> _policy;
    private readonly int _seed;
    private readonly Clerk _user;
    private readonly ReferenceEvaluator _reference;
    private readonly ReferenceEvaluator _withLiensAllowed;
    private readonly bool _readsComputedColumn;

    public MappingCase(DepotSite site, PolicyTree tree, Policy<Clerk> policy, int seed)
    {
        _site = site;
        _policy = policy;
        _seed = seed;
        _user = RowsFrom(seed).Clerk();
        _reference = site.Stored.Reference(tree, _user);

        // A row that a delete cascades to needs no allow, so only its denies count.
        var allowLiens = new ResourceBlock(typeof(Lien), [], [new RuleLine(true, [], [])]);
        _withLiensAllowed = site.Stored.Reference(tree with { Resources = tree.Resources.Add(allowLiens) }, _user);
        _readsComputedColumn = tree.ToString().Contains(nameof(Shipment.Doubled), StringComparison.Ordinal);
    }

    /// <summary>Whether the list was refused. Checks and saves have been compared all the same.</summary>
    public bool IsRefused { get; private set; }

    /// <summary>Whether the user may read some rows and not others.</summary>
    public bool IsMixed { get; private set; }

    /// <summary>The first difference from the reference evaluator, or null.</summary>
    public string? Difference()
    {
        var readable = Ids(row => _reference.Can("read", row));
        IsMixed = readable.Count > 0 && readable.Count < _site.Rows.Count;
        var difference = Lists(readable)
            ?? Checks(readable)
            ?? Update()
            ?? Create()
            ?? Delete()
            ?? (IsRefused ? null : Bulk(readable));
        return difference is null ? null : $"{difference}\n{Json(_user)}";
    }

    private static string? Compare(string way, List<int> expected, IEnumerable<int> actual) =>
        expected.SequenceEqual(actual.Order())
            ? null
            : $"{way} gives [{string.Join(", ", actual.Order())}], the reference [{string.Join(", ", expected)}]";

    private static string Json(object value) => JsonSerializer.Serialize(value, JsonOptions);

    private static bool Succeeds(Func<int> write)
    {
        try
        {
            write();
            return true;
        }
        catch (AccessDeniedException)
        {
            return false;
        }
    }

    /// <summary>
    /// The row as the app would have it: loaded by a tracking query, or attached where the read guard may hide it.
    /// </summary>
    private Shipment Tracked(DbContext db, int id)
    {
        if (!_site.Mapping.GuardsReads)
        {
            return db.Set<Shipment>().Single(row => row.Id == id);
        }

        Shipment shipment;
        using (db.Unchecked("loading"))
        {
            shipment = db.Set<Shipment>().AsNoTracking().Single(row => row.Id == id);
        }

        db.Attach(shipment);
        return shipment;
    }

    private RandomRows RowsFrom(int seed) => new(_site.Mapping, new Random(seed));

    private List<int> Ids(Func<Shipment, bool> test) => [.. _site.Rows.Where(test).Select(row => row.Id)];

    private SiteContext Open(out Access access)
    {
        var db = _site.Open(_policy);
        access = db.ActAs(_user);
        return db;
    }

    private string? Lists(List<int> readable)
    {
        using var db = Open(out var access);
        try
        {
            var guarded = _site.Mapping.GuardsReads
                ? Compare("The guarded read", readable, db.Set<Shipment>().Select(row => row.Id).ToList())
                : null;
            using var lifted = db.Unchecked("listing");
            var permitted = db.Set<Shipment>().Permitted(access, "read").Select(row => row.Id).ToList();
            var selected = db.Set<Shipment>()
                .AsNoTracking()
                .IgnoreQueryFilters()
                .WithPermissions(access, "read")
                .ToList();
            return guarded
                ?? Compare("Permitted", readable, permitted)
                ?? Compare(
                    "WithPermissions",
                    readable,
                    selected.Where(row => row.Can("read")).Select(row => row.Record.Id)
                );
        }
        catch (UntranslatableRuleException)
        {
            IsRefused = true;
            return Record.Exception(db.VerifyPolicy) is PolicyException
                ? null
                : "The list is refused, and VerifyPolicy passes";
        }
    }

    private string? Checks(List<int> readable)
    {
        using var db = Open(out var access);
        using var lifted = db.Unchecked("loading");
        var untracked = db.Set<Shipment>().AsNoTracking().ToList();
        var answers = access.CanEach("read", untracked);
        var tracked = db.Set<Shipment>().Include(row => row.Bay).ToList();
        return Compare("CanEach", readable, untracked.Where((_, i) => answers[i]).Select(row => row.Id))
            ?? Compare("Can", readable, tracked.Where(row => access.Can("read", row)).Select(row => row.Id).ToList());
    }

    private string? Update()
    {
        // The first rows may have a label of an older form, which EF Core does not write back.
        var random = new Random(_seed);
        var stored = _site.Rows[random.Next(DepotSite.OldRows, _site.Rows.Count)];
        var members = RandomMapping
            .Columns.Concat(["Words", "Label", "BayId"])
            .Where(_ => random.Next(3) == 0)
            .ToList();
        return Write(
            $"Updating {stored.Id}",
            stored.Id,
            written => _reference.CanUpdate(stored, written, "Visits"),
            db =>
            {
                var rows = RowsFrom(_seed + 1);
                var shipment = Tracked(db, stored.Id);
                shipment.Visits++;
                members.ForEach(member => rows.Change(shipment, member));
                db.Entry(shipment).Property(Shipment.Tenant).CurrentValue = rows.Any<int>();
                return shipment;
            }
        );
    }

    private string? Create() =>
        Write(
            "Creating",
            NewId,
            written => _reference.Can("create", written),
            db =>
            {
                var rows = RowsFrom(_seed + 2);
                var entry = db.Add(rows.Shipment(NewId));
                entry.Property(Shipment.Tenant).CurrentValue = rows.Any<int>();
                return entry.Entity;
            }
        );

    /// <summary>Makes a change past the guards to see what it stores, and then once more through them.</summary>
    private string? Write(string way, int id, Func<Shipment, bool> isAllowed, Func<DbContext, Shipment> change)
    {
        Shipment written;
        using (var db = Open(out var access))
        using (db.Database.BeginTransaction())
        using (db.Unchecked("seeing what is stored"))
        {
            var shipment = change(db);
            db.SaveChanges();
            written = _site.Stored.Read(db, id).Single();
            if (access.Can("read", shipment) != _reference.Can("read", written))
            {
                return $"{way}: Can differs for the object that was saved: {Json(shipment)}, stored as {Json(written)}";
            }
        }

        using var guarded = Open(out _);
        using var transaction = guarded.Database.BeginTransaction();
        var changed = change(guarded);
        var isSaved = Succeeds(guarded.SaveChanges);

        // What the database will compute is not known beforehand, so a rule that reads it may refuse an honest save.
        var isRight = isSaved == isAllowed(written) || (!isSaved && _readsComputedColumn);
        return isRight ? null : $"{way}: saved is {isSaved} for {Json(changed)}, stored as {Json(written)}";
    }

    private bool MayUpdate(Shipment shipment) => _reference.CanUpdate(shipment, shipment, "Visits");

    private bool MayDelete(Shipment shipment) =>
        _reference.Can("delete", shipment) && shipment.Liens.TrueForAll(lien => _withLiensAllowed.Can("delete", lien));

    private string? Delete()
    {
        var stored = _site.Rows[new Random(_seed + 3).Next(DepotSite.OldRows, _site.Rows.Count)];
        using var db = Open(out _);
        using var transaction = db.Database.BeginTransaction();
        db.Remove(Tracked(db, stored.Id));
        var isSaved = Succeeds(db.SaveChanges);
        return isSaved == MayDelete(stored) ? null : $"Deleting {stored.Id}: saved is {isSaved}";
    }

    private string? Bulk(List<int> readable)
    {
        using var db = Open(out _);
        using var transaction = db.Database.BeginTransaction();
        bool IsSeen(Shipment row) => !_site.Mapping.GuardsReads || readable.Contains(row.Id);

        try
        {
            db.Set<Shipment>().ExecuteUpdate(row => row.SetProperty(shipment => shipment.Visits, 1));
        }
        catch (AccessDeniedException) when (_readsComputedColumn || Ids(MayUpdate).Count == 0)
        {
            return null;
        }

        var updated = _site.Stored.Read(db).Where(row => row.Visits == 1).Select(row => row.Id);
        if (Compare("ExecuteUpdate", Ids(row => IsSeen(row) && MayUpdate(row)), updated) is { } difference)
        {
            return difference;
        }

        // A deny on a row that the cascade would reach stops the whole statement.
        var targets = _site.Rows.FindAll(row => IsSeen(row) && _reference.Can("delete", row));
        var isStopped = !targets.TrueForAll(MayDelete);
        if (Succeeds(() => db.Set<Shipment>().ExecuteDelete()) == isStopped)
        {
            return $"ExecuteDelete is stopped: {!isStopped}";
        }

        var kept = _site.Stored.Read(db).Select(row => row.Id);
        return Compare("ExecuteDelete keeps", Ids(row => isStopped || !targets.Contains(row)), kept);
    }
}
