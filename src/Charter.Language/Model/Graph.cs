namespace Charter.Language.Model;

/// <summary>Walks over hierarchies, without recursion: a chain may be as long as the file allows.</summary>
internal static class Graph
{
    /// <summary>The start nodes and all that they lead to.</summary>
    public static HashSet<T> Reach<T>(IEnumerable<T> start, Func<T, IEnumerable<T>> next)
    {
        var reached = new HashSet<T>(start);
        var pending = new Stack<T>(reached);
        while (pending.Count > 0)
        {
            foreach (var node in next(pending.Pop()).Where(reached.Add))
            {
                pending.Push(node);
            }
        }

        return reached;
    }

    /// <summary>One cycle for each edge that closes one. The last node of each leads back to the first.</summary>
    public static IEnumerable<List<T>> Cycles<T>(IEnumerable<T> nodes, Func<T, IEnumerable<T>> next)
        where T : notnull
    {
        const int Done = -1;
        var place = new Dictionary<T, int>();
        var path = new List<T>();
        var edges = new Stack<IEnumerator<T>>([nodes.GetEnumerator()]);
        while (edges.Count > 0)
        {
            if (!edges.Peek().MoveNext())
            {
                edges.Pop().Dispose();
                if (path.Count > 0)
                {
                    place[path[path.Count - 1]] = Done;
                    path.RemoveAt(path.Count - 1);
                }

                continue;
            }

            var node = edges.Peek().Current;
            if (!place.TryGetValue(node, out var index))
            {
                place[node] = path.Count;
                path.Add(node);
                edges.Push(next(node).GetEnumerator());
            }
            else if (index != Done)
            {
                yield return path.GetRange(index, path.Count - index);
            }
        }
    }
}
