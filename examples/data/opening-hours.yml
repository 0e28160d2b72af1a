opens: "09:00"
closes: "18:00"
closed: [Sunday, Monday]
