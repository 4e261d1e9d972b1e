using System.Text.Json;

namespace Charter.TestSupport.Conformance;

/// <summary>The conformance rows in memory, with every reference and collection filled.</summary>
public sealed class World
{
    private static readonly JsonSerializerOptions SnakeCase = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
    };

    private World(JsonElement json)
    {
        Tags = Read<Tag>(json, "tags");
        Users = Read<User>(json, "users");
        Companies = Read<Company>(json, "companies");
        Branches = Read<Branch>(json, "branches");
        Employees = Read<Employee>(json, "employees");
        Projects = Read<Project>(json, "projects");

        foreach (var (user, row) in Users.Zip(json.GetProperty("users").EnumerateArray()))
        {
            user.Branch = Find(Branches, user.BranchId)!;
            user.Tags = Linked(Tags, row, "tag_ids");
        }

        foreach (var company in Companies)
        {
            company.Owner = Find(Users, company.OwnerId);
        }

        foreach (var (branch, row) in Branches.Zip(json.GetProperty("branches").EnumerateArray()))
        {
            branch.Company = Find(Companies, branch.CompanyId);
            branch.Company?.Branches.Add(branch);
            branch.Managers = Linked(Users, row, "manager_ids");
        }

        foreach (var employee in Employees)
        {
            employee.User = Find(Users, employee.UserId);
            employee.Branch = Find(Branches, employee.BranchId);
            employee.Branch?.Employees.Add(employee);
        }

        foreach (var (project, row) in Projects.Zip(json.GetProperty("projects").EnumerateArray()))
        {
            project.Owner = Find(Users, project.OwnerId);
            project.Branch = Find(Branches, project.BranchId);
            project.Branch?.Projects.Add(project);
            project.Members = Linked(Users, row, "member_ids");
            project.Tags = Linked(Tags, row, "tag_ids");
        }
    }

    /// <summary>The model's types, for <c>AddTypes</c>.</summary>
    public static Type[] Types =>
        [typeof(User), typeof(Tag), typeof(Company), typeof(Branch), typeof(Employee), typeof(Project)];

    public IReadOnlyList<Tag> Tags { get; }

    public IReadOnlyList<User> Users { get; }

    public IReadOnlyList<Company> Companies { get; }

    public IReadOnlyList<Branch> Branches { get; }

    public IReadOnlyList<Employee> Employees { get; }

    public IReadOnlyList<Project> Projects { get; }

    /// <summary>Reads a fresh copy.</summary>
    public static World Load()
    {
        using var json = JsonDocument.Parse(File.ReadAllText(Path.Combine(ConformanceCase.Folder, "world.json")));
        return new World(json.RootElement);
    }

    /// <summary>The user with this id, or null for nobody.</summary>
    public User? UserById(int? id) => Find(Users, id);

    public IEnumerable<IRow> Rows() => [.. Tags, .. Users, .. Companies, .. Branches, .. Employees, .. Projects];

    public IReadOnlyList<IRow> Rows(Type type) => [.. Rows().Where(type.IsInstanceOfType)];

    private static List<T> Read<T>(JsonElement json, string table) =>
        json.GetProperty(table).Deserialize<List<T>>(SnakeCase)!;

    private static T? Find<T>(IReadOnlyList<T> rows, int? id)
        where T : class, IRow => id is null ? null : rows.Single(row => row.Id == id);

    private static List<T> Linked<T>(IReadOnlyList<T> rows, JsonElement row, string property)
        where T : class, IRow =>
        [.. row.GetProperty(property).EnumerateArray().Select(id => Find(rows, id.GetInt32())!)];
}
