namespace Charter.Cli.Tests.AnnotationSecurity;

public sealed class Pupil
{
    public int Id { get; init; }
    public int? Year { get; init; }
    public bool IsHead { get; init; }
    public bool IsTutor { get; init; }
    public List<Tutor> AsTutor { get; init; } = [];
}

public sealed class Tutor
{
    public int Id { get; init; }
    public Pupil? User { get; init; }
}

public sealed class Course
{
    public int Id { get; init; }
    public int? Year { get; init; }
    public bool Open { get; init; }
    public Tutor? Tutor { get; init; }
    public Course? Parent { get; init; }
    public List<Pupil> Pupils { get; init; } = [];
}

public sealed class Essay
{
    public int Id { get; init; }
    public Course? Course { get; init; }
}
