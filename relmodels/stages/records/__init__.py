"""What the records give: fits, ages, the forecast, and checks of the model against them."""
