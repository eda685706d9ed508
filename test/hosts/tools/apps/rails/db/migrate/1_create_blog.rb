class CreateBlog < ActiveRecord::Migration[6.1]
  def change
    create_table :posts do |t|
      t.text :title, null: false, index: { unique: true }
      t.text :body
    end
    create_table :comments do |t|
      # Without an index of its own it gets Tombstone's, which then shows in schema.rb.
      t.references :post, null: false, index: false, foreign_key: { on_delete: :cascade }
      t.text :text, null: false
    end
  end
end
