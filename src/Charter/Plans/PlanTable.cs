using System.Runtime.CompilerServices;

namespace Charter.Plans;

/// <summary>
/// The plans of one role set by privilege and type, as the app spells them. This lookup is most of what a check costs,
/// so it hashes no whole string, and a literal matches by reference. An addition replaces the array; one lost to a race
/// comes again.
/// </summary>
internal struct PlanTable()
{
    private const int MostSlots = 2_048;
    private const int LongestName = 128;

    private static readonly Entry?[] Empty = new Entry?[1];

    private Entry?[] _slots = Empty;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Plan? Find(string privilege, Type type)
    {
        var slots = _slots;
        for (var at = Hash(privilege, type); slots[at & (slots.Length - 1)] is { } entry; at++)
        {
            if (ReferenceEquals(entry.Type, type) && entry.Privilege == privilege)
            {
                return entry.Plan;
            }
        }

        return null;
    }

    public void Add(string privilege, Type type, Plan plan)
    {
        if (privilege.Length > LongestName)
        {
            return;
        }

        var kept = _slots.OfType<Entry>().ToList();
        if (kept.Count * 4 >= MostSlots)
        {
            kept.Clear();
        }

        kept.Add(new Entry(privilege, type, plan));
        var slots = new Entry?[System.Numerics.BitOperations.RoundUpToPowerOf2((uint)kept.Count * 4)];
        foreach (var entry in kept)
        {
            var at = Hash(entry.Privilege, entry.Type);
            while (slots[at & (slots.Length - 1)] is not null)
            {
                at++;
            }

            slots[at & (slots.Length - 1)] = entry;
        }

        Volatile.Write(ref _slots, slots);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Hash(string? privilege, Type type) =>
        (int)(
            (
                (ulong)type.TypeHandle.Value
                + (ulong)(string.IsNullOrEmpty(privilege) ? 0 : (privilege[0] * 64) + privilege.Length)
            ) * 0x9E3779B97F4A7C15
            >> 48
        );

    private sealed record Entry(string Privilege, Type Type, Plan Plan);
}
