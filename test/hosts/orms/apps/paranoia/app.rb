# A blog on Active Record and paranoia. paranoid.sh describes the commands.
require "active_record"
require "paranoia"
require "./config/initializers/tombstone" unless ENV.fetch("LOAD", "").empty?

ActiveRecord::Base.establish_connection(adapter: "sqlite3", database: "app.db")
ActiveRecord::Migration.verbose = false

class Post < ActiveRecord::Base
  acts_as_paranoid
  has_many :comments, dependent: :destroy
end

class Comment < ActiveRecord::Base
  acts_as_paranoid
  belongs_to :post
end

def create
  ActiveRecord::Schema.define do
    create_table(:posts) { |t| t.string :title }
    create_table(:comments) do |t|
      t.references :post, foreign_key: { on_delete: :cascade }
      t.string :body
    end
    %i[posts comments].each do |table|
      add_column table, :deleted_at, :datetime, precision: 6
      add_index table, :deleted_at
    end
  end
  %w[One Two Three].each do |title|
    Post.create!(title: title).comments.create!([{ body: "First" }, { body: "Second" }])
  end
end

def ids(model) = model.order(:id).ids.join(",")

ARGV.each do |command|
  verb, argument = command.split(":")
  case verb
  when "create" then create
  when "delete" then Post.find(argument).destroy!
  when "restore" then Post.restore(argument, recursive: true)
  when "destroy" then Post.with_deleted.find(argument).really_destroy!
  when "uncomment" then Comment.find(argument).destroy!
  when "live" then puts "posts #{ids(Post)} comments #{ids(Comment)}"
  when "stamp" then puts Post.with_deleted.find(argument).deleted_at.utc.iso8601(3)
  when "select" then Post.transaction { Post.connection.select_value("SELECT #{argument}") }
  when "rebuild" then Post.connection.change_column(:comments, :body, :text)
  else abort "unknown command #{verb}"
  end
end
