using System.ComponentModel.DataAnnotations;

namespace Conferences.Model;

public class Conference
{
    public int Id { get; set; }

    [Required, StringLength(80)]
    public string Title { get; set; } = "";

    [Required, StringLength(60)]
    public string City { get; set; } = "";

    [Display(Name = "Starts on"), DataType(DataType.Date)]
    public DateOnly StartsOn { get; set; }

    [StringLength(600)]
    public string? Summary { get; set; }

    public bool Published { get; set; }

    public bool Archived { get; set; }

    public int OrganizerId { get; set; }

    public Account? Organizer { get; set; }

    public List<Talk> Talks { get; } = [];

    public List<Attendance> Attendances { get; } = [];
}
