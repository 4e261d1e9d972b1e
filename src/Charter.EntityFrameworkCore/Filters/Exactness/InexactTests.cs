using System.Reflection;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Lowering;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>
/// Finds the tests that a provider may translate, but with another meaning than they have in memory. A check never
/// leaves these to SQL, and a list that needs one is a hazard.
/// </summary>
internal sealed class InexactTests
{
    private const string UseAColumn = "Store what the rule needs in a column of its own, and test that.";

    private static readonly HashSet<string> DateParts =
    [
        "Year",
        "Month",
        "Day",
        "Hour",
        "Minute",
        "Date",
        "DayOfWeek",
        "DayOfYear",
    ];
    private static readonly HashSet<string> ExactMembers = ["Count", "LongCount", "HasFlag", "Value", "HasValue"];

    private readonly ColumnScope _scope;
    private readonly ExactTests _exact;
    private readonly string _provider;
    private readonly List<UntranslatableRuleException> _faults = [];

    private InexactTests(ModelMap map)
    {
        _scope = new ColumnScope(map);
        _exact = new ExactTests(map, _scope);
        _provider = map.Provider;
    }

    public static List<UntranslatableRuleException> In(Condition condition, ModelMap map)
    {
        var finder = new InexactTests(map);
        finder.Walk(condition);
        return finder._faults;
    }

    private static bool IsExactNumber(Type type) =>
        Scalars.IsInteger(type.Plain()) || type.Plain() == typeof(decimal) || type.Plain().IsEnum;

    /// <summary>Whether all databases give this step of the app's C# the meaning that it has in .NET.</summary>
    private static bool IsExact(Expression node) =>
        node switch
        {
            ParameterExpression or ConstantExpression => true,
            MemberExpression { Member: var member } => IsExact(member)
                || (member.Name == "Length" && member.DeclaringType != typeof(string)),
            MethodCallExpression call => IsExact(call.Method),
            UnaryExpression { NodeType: ExpressionType.ArrayLength } => true,
            UnaryExpression { NodeType: ExpressionType.Convert } cast when !cast.Type.IsValueType => true,
            UnaryExpression unary => IsExactNumber(unary.Operand.Type)
                && IsExactNumber(unary.Type)
                && !CutsFraction(unary),
            BinaryExpression { NodeType: ExpressionType.Divide } division => Scalars.IsInteger(division.Type.Plain()),
            BinaryExpression binary => IsExactNumber(binary.Left.Type) && IsExactNumber(binary.Right.Type),
            _ => false,
        };

    private static bool IsDate(Type type) =>
        ClrType.Of(type).Kind is TypeKind.DateTime or TypeKind.DateTimeOffset or TypeKind.Date or TypeKind.Time;

    private static bool CutsFraction(UnaryExpression cast) =>
        cast.Operand.Type.Plain() == typeof(decimal) && cast.Type.Plain() != typeof(decimal);

    private static bool IsExact(MemberInfo member) =>
        MetadataNames.IsPlatform(member.Module.Assembly.GetName().Name ?? "")
        && (ExactMembers.Contains(member.Name) || (DateParts.Contains(member.Name) && IsDate(member.DeclaringType!)));

    /// <summary>
    /// Length counts UTF-16 units and SQL counts characters, but both agree on whether there are any.
    /// </summary>
    private static bool TestsEmptiness(Test test) =>
        test is Comparison comparison && (comparison.Left as Constant ?? comparison.Right as Constant)?.Content is 0;

    private void Walk(Condition condition)
    {
        if (condition.IsUserOnly)
        {
            return;
        }

        if (condition is Test test && (FaultOfValues(test) ?? _exact.Rewrite(test)) is { Fault: { } cause } fault)
        {
            _faults.Add(new UntranslatableRuleException(test.Origin, cause, fault.Remedy!));
        }

        if (condition is Exists exists)
        {
            _scope.Enter(exists);
        }

        foreach (var operand in condition.Children.OfType<Condition>())
        {
            Walk(operand);
        }
    }

    private SqlTest? FaultOfValues(Test test)
    {
        var values = test
            .Children.OfType<Value>()
            .Where(value => !value.IsUserOnly)
            .SelectMany(value => value.Descendants());
        var faults = values.OfType<Value>().Where(value => !value.IsUserOnly).Select(value => FaultOf(value, test));
        return faults.FirstOrDefault(fault => fault is not null) is { } cause
            ? new SqlTest(test, cause, UseAColumn)
            : null;
    }

    private string? FaultOf(Value value, Test test)
    {
        // The check could not tell whether such a value of an owned or complex object has been through its converter.
        if (_scope.ColumnOf(value) is { IsIdempotent: false } hashed && ModelMap.IsPart(hashed.Property.DeclaringType))
        {
            return $"{hashed.Name} has a converter that changes a value each time that it is saved.";
        }

        if (value is not (MemberValue or HostValue))
        {
            return null;
        }

        var columns = value.Children.OfType<Value>().Select(_scope.ColumnOf).OfType<StoredColumn>().ToList();
        if (columns.Find(IsStoredInAnotherForm) is { } converted)
        {
            return $"{converted.Name} is stored in another form, so SQL cannot compute with it.";
        }

        if (value is HostValue { Code: HostCode { IsOpaque: false } code })
        {
            return InexactStep(code.Lambda.Body, test) is { } step
                ? $"the database gives '{step}' a meaning of its own."
                : null;
        }

        if (value is not MemberValue { Member.Name: var name } || columns is not [var column])
        {
            return null;
        }

        var isLength = column.ValueType == typeof(string) && name == nameof(string.Length);
        var isExact = isLength ? TestsEmptiness(test) : DateParts.Contains(name) && IsDate(column.ValueType);
        return isExact ? null : $"{column.Name} is one column, and SQL does not read its member {name} as .NET does.";
    }

    private bool IsStoredInAnotherForm(StoredColumn column) =>
        column.Converter is not null
        || column.Type.IsPadded
        || (column.ValueType == typeof(DateTimeOffset) && _provider == Providers.Sqlite);

    private static Expression? InexactStep(Expression body, Test test)
    {
        if (
            body is MemberExpression { Member.Name: nameof(string.Length), Expression: ParameterExpression }
            && TestsEmptiness(test)
        )
        {
            return null;
        }

        Expression? found = null;
        body.Replace(node =>
        {
            found ??= IsExact(node) ? null : node;
            return found is null ? null : node;
        });
        return found;
    }
}
