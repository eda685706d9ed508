class RequireBody < ActiveRecord::Migration[6.1]
  def change
    change_column :posts, :body, :text, null: false
    change_column :comments, :text, :string, null: false
  end
end
