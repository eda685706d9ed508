# A blog on Active Record, which really deletes. trash.sh describes the commands.
require "active_record"
unless ENV.fetch("LOAD", "").empty?
  require "./config/initializers/tombstone"
  require "./lib/tombstone"
end

ActiveRecord::Base.establish_connection(adapter: "sqlite3", database: "app.db")
ActiveRecord::Migration.verbose = false

class Post < ActiveRecord::Base
  has_many :comments, dependent: :destroy
end

class Comment < ActiveRecord::Base
  belongs_to :post
end

def create_tables
  ActiveRecord::Schema.define do
    create_table(:posts) { |t| t.string :title }
    create_table(:comments) do |t|
      t.references :post, foreign_key: true
      t.string :text
    end
  end
end

def fill
  %w[One Two Three].each do |title|
    Post.create!(title: title).comments.create!([{ text: "First" }, { text: "Second" }])
  end
end

def delete(post)
  comments = post.comments.to_a
  post.destroy!
  puts "#{[post, *comments].count(&:destroyed?)} deleted"
end

def ids(model) = model.order(:id).ids.join(",")

ARGV.each do |command|
  verb, argument = command.split(":")
  case verb
  when "migrate-bare" then create_tables
  when "fill" then fill
  when "post" then Post.create!(title: argument)
  when "discuss" then Post.find(argument).comments.create!(Array.new(48) { { text: "Reply #{_1}" } })
  when "actor" then Tombstone.actor = argument
  when "delete" then delete(Post.find(argument))
  when "uncomment" then Comment.find(argument).destroy!
  when "live" then puts "posts #{ids(Post)} comments #{ids(Comment)}"
  else abort "unknown command #{verb}"
  end
end
