namespace Charter.Analysis;

/// <summary>A limit on work. It counts steps and not time, so that an answer is the same on every machine.</summary>
internal sealed class Budget(long steps, Budget? whole = null)
{
    private long _left = steps;

    public bool IsSpent => _left < 0;

    /// <summary>A share of this budget, so that one hard question cannot starve the others.</summary>
    public Budget Part(long limit) => new(limit, this);

    public void Spend(long count = 1)
    {
        _left -= count;
        whole?.Spend(count);
        if (IsSpent)
        {
            throw new OverBudgetException();
        }
    }
}

/// <summary>A <see cref="Budget"/> is spent. Whoever catches it has to answer that it cannot tell.</summary>
internal sealed class OverBudgetException : Exception;
