using Charter.Language.Model;

namespace Charter.Import;

/// <summary>Finds the groups of nodes that lead to each other, without recursion.</summary>
internal static class Cycles
{
    /// <summary>Gives each node the number of its group. Two nodes share one if each leads to the other.</summary>
    public static Dictionary<T, int> Groups<T>(IEnumerable<(T From, T To)> edges)
        where T : notnull
    {
        var all = edges.ToList();
        var forward = all.ToLookup(edge => edge.From, edge => edge.To);
        var backward = all.ToLookup(edge => edge.To, edge => edge.From);

        // Kosaraju's method: walk forward, noting when each node is finished; then walk backward, from the last
        // finished.
        var finished = new Stack<T>();
        var seen = new HashSet<T>();
        var pending = new Stack<(T Node, bool Done)>(all.Select(edge => (edge.From, false)));
        while (pending.TryPop(out var step))
        {
            if (step.Done)
            {
                finished.Push(step.Node);
            }
            else if (seen.Add(step.Node))
            {
                pending.Push((step.Node, true));
                foreach (var next in forward[step.Node])
                {
                    pending.Push((next, false));
                }
            }
        }

        Dictionary<T, int> groups = [];
        foreach (var (number, root) in finished.Index().Where(item => !groups.ContainsKey(item.Item)))
        {
            var members = Graph.Reach([root], node => backward[node].Where(other => !groups.ContainsKey(other)));
            foreach (var node in members)
            {
                groups[node] = number;
            }
        }

        return groups;
    }
}
