namespace Charter.EntityFrameworkCore.Tests.Mappings;

/// <summary>Assertions that every way to ask for a privilege gives one answer.</summary>
internal static class Agreement
{
    /// <summary>
    /// The list, the selected permissions and the checks of tracked and untracked rows all give these ids.
    /// </summary>
    public static void AssertAllows<T>(this Site site, Account? user, string privilege, params int[] expected)
        where T : class, IRow
    {
        var db = site.As(user, out var access);
        using var lifted = db.Unchecked("seeing all rows");
        var rows = db.Set<T>().OrderBy(row => row.Id);

        Assert.Equal(expected, rows.Permitted(access, privilege).Select(row => row.Id).ToList());
        var selected = rows.AsNoTracking().WithPermissions(access, privilege).ToList();
        Assert.Equal(expected, selected.Where(row => row.Can(privilege)).Select(row => row.Record.Id));
        site.AssertChecks<T>(user, privilege, expected);
    }

    public static void AssertChecks<T>(this Site site, Account? user, string privilege, params int[] expected)
        where T : class, IRow
    {
        var db = site.As(user, out var access);
        using var lifted = db.Unchecked("seeing all rows");
        var rows = db.Set<T>().OrderBy(row => row.Id);

        Assert.Equal(
            expected,
            rows.AsNoTracking().ToList().Where(row => access.Can(privilege, row)).Select(row => row.Id)
        );
        Assert.Equal(expected, rows.ToList().Where(row => access.Can(privilege, row)).Select(row => row.Id));
    }

    /// <summary>The list and <c>VerifyPolicy</c> both refuse, and name the member.</summary>
    public static void AssertRefusesList<T>(this Site site, Account user, string privilege, string member)
        where T : class
    {
        var db = site.As(user, out var access);

        var error = Assert.Throws<UntranslatableRuleException>(() => db.Set<T>().Permitted(access, privilege).ToList());
        Assert.Contains(member, error.Message);
        Assert.Contains(member, Assert.Throws<PolicyException>(db.VerifyPolicy).Message);
    }
}

public interface IRow
{
    int Id { get; }
}
