AnnotationSecurity.define_relations do
  all_resources do
    # The office staff.
    manager :system, :is => :manager
    coach :system, :as => :coach
    responsible(:pretest) { coach or manager }
  end

  resource :lesson do
    booked { |user, lesson| lesson.riders.include? user }
    coach :as => :coach do |coach, lesson|
      lesson.coach == coach
    end
    # Counts the waiting list too.
    full { |_user, lesson| lesson.bookings.confirmed.count >= lesson.places }
  end

  resources :report, :invoice do
    owner { |user, paper| paper.rider == user }
    coach "if coach: lesson"
  end
end
