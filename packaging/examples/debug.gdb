directory .
break main
continue
