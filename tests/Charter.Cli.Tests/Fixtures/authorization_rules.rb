# frozen_string_literal: true
# Who may do what in the town library.

Authorization.default_role = :visitor

authorization do
  browse = %i[index show]

  # Anybody who walks in.
  role :visitor do
    has_permission_on :opening_hours, :home, :to => browse
    has_permission_on(:books, to: :read) { if_attribute listed?: true }
  end

  role :reader, :title => "Reader" do
    description "Somebody with a " \
      "library card"
    includes :visitor

    has_permission_on :loans, :to => [:read, :renew,] do # not :delete
      # their own
      if_attribute :borrower => is { user }
      if_attribute :borrower => { :guardian_id => is { user._id } } # or a child's
    end
    has_permission_on :books, join_by: :and do
      to :reserve
      if_attribute branch_id: is_in { user.branch_ids }, state: %w[shelved lent]
      if_attribute :released_on => lte { Date.today - 2.weeks }
      if_permitted_to :read
    end
    has_permission_on :reviews, :to => :flag do
      if_attribute :book => { :authors => { :id => is_not { user.id } } }
    end
  end

=begin
Each desk has a role of its own.
=end
  %w[music maps].each do |desk|
    role :"#{desk}_desk" do
      includes :reader; title "#{desk.capitalize} desk"
      has_permission_on :books, :to => :manage do
        if_attribute :section => { :name => desk }
      end
    end
  end

  role :'head librarian' do
    has_permission_on [:loans, :reviews], :to => :manage do
      if_permitted_to :manage, :book
    end
    has_permission_on :books, :to => :manage do
      if_attribute :branch => is_in { Branch.open.where(:town => user.town) }, :state => is_not { Book::STATE_LOST }
    end
  end

  role(:root) { has_omnipotence }

  if Rails.env.development?
    role :tester do # never in production
      has_omnipotence
    end
  end

  # Added for the summer programme.
  role :reader do
    has_permission_on :events, :to => :join
  end
end

privileges do
  privilege :manage, :includes => [:create, :read, :update, :delete]
  privilege :read do
    includes :index, :show # the usual two
  end
  privilege :manage, :loans, :includes => :renew
end
