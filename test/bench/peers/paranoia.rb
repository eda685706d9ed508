# Paranoia cascades through `dependent: :destroy`, and back through a recursive restore.
require "active_record"
require "active_support/core_ext/integer/time"
require "paranoia"

database, verb = ARGV
ActiveRecord::Base.establish_connection(adapter: "sqlite3", database: database)
ActiveRecord::Base.connection.execute("PRAGMA synchronous = OFF")

class Record < ActiveRecord::Base
  self.abstract_class = true
  attribute :deleted_at, :datetime
end

class Author < Record
  acts_as_paranoid
  has_many :posts, dependent: :destroy
end

class Post < Record
  acts_as_paranoid
  belongs_to :author
  has_many :comments, dependent: :destroy
end

class Comment < Record
  acts_as_paranoid
  belongs_to :post
end

# A running application has read its schema already.
[Author, Post, Comment].each(&:new)

start = Process.clock_gettime(Process::CLOCK_PROCESS_CPUTIME_ID)
if verb == "delete"
  Author.find(1).destroy!
else
  Author.restore(1, recursive: true, recovery_window: 1.hour)
end
puts Process.clock_gettime(Process::CLOCK_PROCESS_CPUTIME_ID) - start
