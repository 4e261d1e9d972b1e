namespace Charter.Checks;

/// <summary>
/// Walks a collection, without allocating for the kinds that entities usually hold, whatever type they declare.
/// </summary>
internal struct Cursor<T>
{
    private readonly T[]? _array;
    private readonly IEnumerator<T>? _other;
    private readonly bool _isSet;
    private List<T>.Enumerator _list;
    private HashSet<T>.Enumerator _set;
    private int _next;

    public Cursor(IEnumerable<T> source)
    {
        Current = default!;
        if (source.GetType() == typeof(List<T>))
        {
            _list = ((List<T>)source).GetEnumerator();
        }
        else if (source.GetType() == typeof(HashSet<T>))
        {
            _set = ((HashSet<T>)source).GetEnumerator();
            _isSet = true;
        }
        else
        {
            _array = source as T[];
            _other = _array is null ? source.GetEnumerator() : null;
        }
    }

    public T Current { get; private set; }

    public bool MoveNext()
    {
        if (_array is not null)
        {
            return _next < _array.Length && Take(_array[_next++]);
        }

        if (_other is not null)
        {
            return _other.MoveNext() && Take(_other.Current);
        }

        return _isSet ? _set.MoveNext() && Take(_set.Current) : _list.MoveNext() && Take(_list.Current);
    }

    public readonly void Close() => _other?.Dispose();

    private bool Take(T element)
    {
        Current = element;
        return true;
    }
}
