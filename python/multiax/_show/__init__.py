"""Tables, pictures and reports of what the layers below compute."""
