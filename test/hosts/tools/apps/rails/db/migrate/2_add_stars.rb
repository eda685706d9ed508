class AddStars < ActiveRecord::Migration[6.1]
  def change
    add_column :posts, :stars, :integer, default: 3
  end
end
