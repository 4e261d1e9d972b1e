using Charter.Language.Model;

namespace Charter.Explorer.Models;

/// <summary>
/// Lays roles out in columns, each role to the right of all that it includes. A line that passes a column gets a slot
/// of its own there, so that no line runs behind a role.
/// </summary>
internal sealed class RoleLayout
{
    private const int RoleHeight = 42;
    private const int LineHeight = 12;

    private readonly Dictionary<Role, Slot> _slots = [];
    private readonly Dictionary<(Slot Target, int Column), Slot> _passes = [];
    private readonly HashSet<Role> _heldByAll;
    private readonly Role _anyone;

    public RoleLayout(RoleTable table, IEnumerable<Role> roles)
    {
        _anyone = table.Anyone;
        _heldByAll = table.Held([]);
        foreach (var role in roles)
        {
            SlotOf(role);
        }

        Slots = [.. _slots.Values, .. _passes.Values];
        var columns = Slots.GroupBy(slot => slot.Column).OrderBy(column => column.Key).ToList();
        Height = columns.Max(column => column.Sum(HeightOf));
        foreach (var column in columns)
        {
            Place(column, slot => slot.Left);
        }

        // That fixed the order. The columns before the fullest one now move towards the roles that include them.
        var right = Slots
            .SelectMany(slot => slot.Left, (slot, left) => (slot, left))
            .ToLookup(line => line.left, line => line.slot);
        foreach (var column in columns.TakeWhile(column => column.Sum(HeightOf) < Height).Reverse())
        {
            Place(column, slot => right[slot]);
        }
    }

    public IReadOnlyList<Slot> Slots { get; }

    public int Height { get; }

    private static int HeightOf(Slot slot) => slot.Role is null ? LineHeight : RoleHeight;

    /// <summary>
    /// Puts each slot as near to the middle of its neighbours as the others of its column leave room for.
    /// </summary>
    private void Place(IEnumerable<Slot> column, Func<Slot, IEnumerable<Slot>> neighbours)
    {
        var top = 0;
        var room = Height - column.Sum(HeightOf);
        var byMiddle = column.GroupBy(slot =>
            (int)neighbours(slot).Select(other => other.Y).DefaultIfEmpty(slot.Y).Average()
        );
        foreach (var alike in byMiddle.OrderBy(alike => alike.Key))
        {
            var gap = Math.Clamp(alike.Key - (alike.Sum(HeightOf) / 2) - top, 0, room);
            top += gap;
            room -= gap;
            foreach (var slot in alike)
            {
                slot.Y = top + (HeightOf(slot) / 2);
                top += HeightOf(slot);
            }
        }
    }

    private Slot SlotOf(Role role)
    {
        if (!_slots.TryGetValue(role, out var slot))
        {
            // Everybody holds anyone. It is enough to draw that for the roles that reach it in no other way.
            var isImplied =
                !_heldByAll.Contains(role)
                && role.Includes.TrueForAll(included => included != _anyone && _heldByAll.Contains(included));
            var targets = role.Includes.Concat(isImplied ? [_anyone] : []).Distinct().Select(SlotOf).ToList();
            var column = targets.Count == 0 ? 0 : targets.Max(target => target.Column) + 1;
            _slots[role] = slot = new Slot(role, column, [.. targets.Select(target => Towards(target, column - 1))]);
        }

        return slot;
    }

    /// <summary>Lines to one role share their slots.</summary>
    private Slot Towards(Slot target, int column) =>
        column == target.Column ? target
        : _passes.TryGetValue((target, column), out var pass) ? pass
        : _passes[(target, column)] = new Slot(null, column, [Towards(target, column - 1)]);

    /// <summary>A role, or a line that passes through.</summary>
    public sealed class Slot(Role? role, int column, List<Slot> left)
    {
        public Role? Role => role;

        public int Column => column;

        /// <summary>The slots of the column before that it has lines to.</summary>
        public List<Slot> Left => left;

        public int Y { get; set; }
    }
}
